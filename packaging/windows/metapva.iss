; Inno Setup 6. After `start.py build`: iscc /DVersion=<version> packaging\windows\metapva.iss

[Setup]
AppId=MetaPVA
AppName=MetaPVA
AppVersion={#Version}
SourceDir=..\..
OutputDir=dist
OutputBaseFilename=metapva-{#Version}-setup
DefaultDirName={autopf}\MetaPVA
DisableProgramGroupPage=yes
; Field laptops seldom come with administrator rights.
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
LicenseFile=LICENSE
SetupIconFile=build\icon.ico
UninstallDisplayIcon={app}\metapva.exe

[Files]
Source: "dist\MetaPVA\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[InstallDelete]
Type: filesandordirs; Name: "{app}\_internal"

[Icons]
Name: "{autoprograms}\MetaPVA"; Filename: "{app}\metapva.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.metapva"; ValueType: string; ValueData: "MetaPVA.Project"; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\MetaPVA.Project"; ValueType: string; ValueData: "MetaPVA project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\MetaPVA.Project\DefaultIcon"; ValueType: string; ValueData: "{app}\metapva.exe,0"
Root: HKA; Subkey: "Software\Classes\MetaPVA.Project\shell\open\command"; ValueType: string; ValueData: """{app}\metapva.exe"" ""%1"""

[Run]
Filename: "{app}\metapva.exe"; Description: "Open MetaPVA"; Flags: nowait postinstall skipifsilent
