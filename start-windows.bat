@echo off
rem Double-click this file to open hfterrain's page in your browser.
setlocal
title hfterrain
pushd "%~dp0"
if not exist run.py goto still_zipped

rem A Python that the libraries surely support comes first. Only a real one answers 73, unlike the Store's stand-in.
set "CHECK=import sys; sys.exit(73 * (sys.version_info >= (3, 11) and sys.maxsize > 2**32))"
for %%P in ("py -3.13" "py -3.12" "py -3.14" "py -3.11" "python" "py" "python3") do (
  if not defined FOUND call :try %%P
)
if not defined FOUND goto no_python

echo Keep this window open while you use the page. Close it to stop hfterrain.
%FOUND% run.py serve %*
if not errorlevel 1 exit /b 0
echo.
echo hfterrain has stopped. The message above says why.
goto wait

:try
set "PYLAUNCHER_ALLOW_INSTALL="
set "PYTHON_MANAGER_AUTOMATIC_INSTALL=false"
%~1 -c "%CHECK%" >nul 2>nul
if "%errorlevel%"=="73" set "FOUND=%~1"
exit /b 0

:still_zipped
echo This file is still inside the zip. Right-click the zip, choose Extract All, and open it in the new folder.
goto wait

:no_python
echo hfterrain needs 64-bit Python 3.11 or later, and this computer does not have it.
echo Install Python 3.13 from https://www.python.org/downloads/windows/ with its "Windows installer (64-bit)".
echo Then double-click this file again.

:wait
pause
exit /b 1
