; The Windows installer, for Inno Setup 6.3 or newer. Untried: it has not been compiled or run.
; After `python run.py build`:  iscc /DVersion=0.2.0 packaging\installer.iss

#ifndef Version
  #error Give the version that pulsebench --version prints, as in /DVersion=0.2.0
#endif

[Setup]
AppId=PulseBench
AppName=PulseBench
AppVersion={#Version}
AppPublisher=PulseBench contributors
SourceDir=..
DefaultDirName={autopf}\PulseBench
DisableProgramGroupPage=yes
; An operator is seldom the laptop's administrator.
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
LicenseFile=LICENSE
SetupIconFile=build\pulsebench.ico
UninstallDisplayIcon={app}\pulsebench-window.exe
OutputDir=dist
OutputBaseFilename=PulseBench-{#Version}-setup
SolidCompression=yes
WizardStyle=modern

[Tasks]
Name: "desktopicon"; Description: "{cm:CreateDesktopIcon}"

[InstallDelete]
; An older version's libraries must not mix with the new ones.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "dist\pulsebench\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\PulseBench"; Filename: "{app}\pulsebench-window.exe"; WorkingDir: "{userdocs}"
Name: "{autodesktop}\PulseBench"; Filename: "{app}\pulsebench-window.exe"; WorkingDir: "{userdocs}"; Tasks: desktopicon

[Run]
Filename: "{app}\pulsebench-window.exe"; Description: "{cm:LaunchProgram,PulseBench}"; Flags: nowait postinstall skipifsilent
