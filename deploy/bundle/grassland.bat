@echo off
rem The `grassland` command of a bundle. It uses the bundle's own Python if there is one.
setlocal
set PYTHONHOME=
set PYTHONNOUSERSITE=1
set "PYTHONPATH=%~dp0lib"
if exist "%~dp0python\python.exe" (
  "%~dp0python\python.exe" -m grassland %*
) else (
  py -@VERSION@ -m grassland %*
)
exit /b %errorlevel%
