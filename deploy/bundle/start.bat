@echo off
rem Double-click to start the server and open the browser.
call "%~dp0grassland.bat" serve --https --open %*
if errorlevel 1 pause
