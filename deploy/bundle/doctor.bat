@echo off
rem Double-click to check the installation.
call "%~dp0grassland.bat" doctor %*
pause
