; Inno Setup 6. `python -m installer` runs it, and gives the Version.
[Setup]
AppName=Wayside
AppVersion={#Version}
DefaultDirName={autopf}\Wayside
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
UninstallDisplayIcon={app}\wayside-desk.exe
OutputDir=..\dist
OutputBaseFilename=Wayside-{#Version}-setup

[Files]
Source: "..\dist\wayside\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Wayside"; Filename: "{app}\wayside-desk.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.wayside"; ValueType: string; ValueData: "Wayside.Day"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Wayside.Day"; ValueType: string; ValueData: "Wayside day"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Wayside.Day\shell\open\command"; ValueType: string; ValueData: """{app}\wayside-desk.exe"" ""%1"""

[Run]
Filename: "{app}\wayside.exe"; Parameters: "compile"; StatusMsg: "Compiling the planner for this computer..."; Flags: runhidden
Filename: "{app}\wayside-desk.exe"; Description: "Open Wayside"; Flags: postinstall nowait skipifsilent
