@echo off
rem ASCII only, so that any code page reads it. Paths stay quoted and outside of bracketed blocks.
setlocal DisableDelayedExpansion
set "STATUS=1"

set "RUN=py -@PYTHON@"
%RUN% -c pass >nul 2>nul
if not "%ERRORLEVEL%"=="0" set "RUN=python"
%RUN% -c pass >nul 2>nul
if not "%ERRORLEVEL%"=="0" goto no_python

%RUN% -I "%~dp0install.py" %*
set "STATUS=%ERRORLEVEL%"
goto done

:no_python
echo Install 64-bit Python @PYTHON@ first. See README.txt.

:done
rem After a double click, the window would close before it could be read.
if "%~1"=="" pause
exit /b %STATUS%
