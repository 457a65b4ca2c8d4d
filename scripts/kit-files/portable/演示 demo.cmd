@echo off
if exist "%~dp0python\window.cmd" goto window
echo Unzip the whole archive first.
pause
exit /b 1

:window
"%~dp0python\window.cmd" demo
