"""Loaded as `sitecustomize` under Wine 8, whose cfgmgr32 lacks a function that pyserial binds."""

import ctypes

_find = ctypes.CDLL.__getitem__


def _find_or_pretend(library, name):
    if name == "CM_MapCrToWin32Err":
        return ctypes.CFUNCTYPE(ctypes.c_ulong)(lambda: 0)
    return _find(library, name)


ctypes.CDLL.__getitem__ = _find_or_pretend
