@echo off
rem Runs fieldcal in the best window that there is, and keeps that open if there is news to read.
setlocal DisableDelayedExpansion
if defined WT_SESSION goto run
if not exist "%LOCALAPPDATA%\Microsoft\WindowsApps\wt.exe" goto console

rem No path goes to wt.exe, which splits at semicolons. Nor does --size, which older ones refuse.
pushd "%~dp0"
"%LOCALAPPDATA%\Microsoft\WindowsApps\wt.exe" -d . cmd.exe /d /c .\window.cmd %*
if "%ERRORLEVEL%"=="0" exit /b 0
popd

:console
mode con: cols=120 lines=30 >nul 2>nul

:run
title fieldcal
set "HERE=%~dp0"
rem Not in the kit's folder, which an upgrade throws away.
cd /d "%USERPROFILE%"
"%HERE%python.exe" "%HERE%start.py" %*
set "STATUS=%ERRORLEVEL%"
if not "%STATUS%"=="0" goto stay
if "%~1"=="doctor" goto stay
timeout /t 5 2>nul
exit /b 0

:stay
pause
exit /b %STATUS%
