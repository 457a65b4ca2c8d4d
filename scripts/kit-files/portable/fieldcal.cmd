@echo off
rem With arguments, runs that command here. With none, as after a double click, opens the app.
setlocal DisableDelayedExpansion
if not exist "%~dp0python\python.exe" goto still_zipped
if "%~1"=="" goto window
"%~dp0python\python.exe" "%~dp0python\start.py" %*
exit /b %ERRORLEVEL%

:window
"%~dp0python\window.cmd"
exit /b

:still_zipped
rem cmd reads each line in the code page of that moment, so all above must stay ASCII.
chcp 65001 >nul
echo 请先右键单击压缩包，选择“全部解压缩”，再双击解压出来的 fieldcal.cmd
echo Unzip the whole archive first, and then double-click fieldcal.cmd there.
pause
exit /b 1
