@echo off
rem Double-click to install (the first time), start the server and open the browser.
rem ArcGIS and QGIS set these for their own Python.
set PYTHONHOME=
set PYTHONPATH=
where py >nul 2>nul && (set "PYTHON=py -3") || (set "PYTHON=python")
%PYTHON% "%~dp0scripts\dev.py" run --https --open %*
if errorlevel 1 pause
