' Everything asked of Windows and of xlwings' DLL. Dir, Open and Environ would lose the characters
' of a path that are outside the ANSI code page, so they are not used.
'
{{notice}}
Option Explicit

#If Win64 Then
    Private Const DLL_STEM As String = "xlwings64-"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{{version}}.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
#Else
    Private Const DLL_STEM As String = "xlwings32-"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{{version}}.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr
Private Declare PtrSafe Function GetProcAddress Lib "kernel32" (ByVal library As LongPtr, ByVal procedureName As String) As LongPtr
Private Declare PtrSafe Function GetEnvironmentVariableW Lib "kernel32" (ByVal variableName As LongPtr, ByVal buffer As LongPtr, ByVal size As Long) As Long
Private Declare PtrSafe Function GetCurrentDirectoryW Lib "kernel32" (ByVal size As Long, ByVal buffer As LongPtr) As Long
Private Declare PtrSafe Function SetCurrentDirectoryW Lib "kernel32" (ByVal folder As LongPtr) As Long
Private Declare PtrSafe Function DispCallFunc Lib "oleaut32" (ByVal instance As LongPtr, ByVal entry As LongPtr, ByVal convention As Long, ByVal returnType As Integer, ByVal howMany As Long, ByRef kinds As Integer, ByRef places As LongPtr, ByRef returned As Variant) As Long

Private Const DECLARED_DLL As String = DLL_STEM & "{{version}}.dll"
Private Const START_IF_NEEDED As Long = 1
Private Const CC_STDCALL As Long = 4
Private Const LONGEST_PATH As Long = 32767
Private Const FOR_READING As Long = 1
Private Const AS_UNICODE As Long = -1

Public Function LocalAppData() As String
    Dim buffer As String, variableName As String, filled As Long
    buffer = Space$(LONGEST_PATH)
    variableName = "LOCALAPPDATA"
    filled = GetEnvironmentVariableW(StrPtr(variableName), StrPtr(buffer), LONGEST_PATH)
    LocalAppData = Left$(buffer, filled)
End Function

Public Function HasFile(ByVal fullPath As String) As Boolean
    HasFile = Disk().FileExists(fullPath)
End Function

Public Function TextOf(ByVal fullPath As String) As String
    Dim stream As Object
    Set stream = Disk().OpenTextFile(fullPath, FOR_READING, False, AS_UNICODE)
    TextOf = stream.ReadLine
    stream.Close
End Function

' The version this code was built with if it is there, else whichever has replaced it.
Public Function DllIn(ByVal folder As String) As String
    Dim candidate As Object
    If folder = "" Then Exit Function
    For Each candidate In Disk().GetFolder(folder & "\").Files
        If LCase$(candidate.Name) Like (DLL_STEM & "*.dll") Then DllIn = candidate.Path
        If LCase$(candidate.Name) = DECLARED_DLL Then Exit Function
    Next
End Function

' Python starts in its own folder, never in a workbook's.
Public Function Launch(ByVal dll As String, ByVal folder As String, ByVal commandLine As String) As Object
    Dim library As LongPtr, previous As String, filled As Long, status As Long, result As Variant
    library = LoadLibraryW(StrPtr(dll))
    If library = 0 Then Err.Raise 1000, , "Windows would not load " & dll & "."
    previous = Space$(LONGEST_PATH)
    filled = GetCurrentDirectoryW(LONGEST_PATH, StrPtr(previous))
    previous = Left$(previous, filled)
    folder = folder & "\"
    If SetCurrentDirectoryW(StrPtr(folder)) = 0 Then Err.Raise 1000, , "Windows would not open " & folder & "."
    status = Activated(library, dll, commandLine, result)
    SetCurrentDirectoryW StrPtr(previous)
    If status <> 0 Then Err.Raise 1000, , CStr(result)
    Set Launch = result
End Function

Private Function Activated(ByVal library As LongPtr, ByVal dll As String, ByVal commandLine As String, ByRef result As Variant) As Long
    On Error GoTo failed
    If LCase$(Right$(dll, Len(DECLARED_DLL))) = DECLARED_DLL Then
        Activated = XLPyDLLActivateAuto(result, commandLine, START_IF_NEEDED)
    Else
        Activated = ActivatedByAddress(library, commandLine, result)
    End If
    Exit Function
failed:
    result = Err.Description
    Activated = -1
End Function

' A Declare fixes the DLL's name, which changes with every version of xlwings.
Private Function ActivatedByAddress(ByVal library As LongPtr, ByVal commandLine As String, ByRef result As Variant) As Long
    Dim entry As LongPtr, ansi() As Byte, status As Variant, i As Long
    Dim passed(0 To 2) As Variant, kinds(0 To 2) As Integer, places(0 To 2) As LongPtr
    entry = GetProcAddress(library, "XLPyDLLActivateAuto")
    If entry = 0 Then Err.Raise 1000, , "This version of xlwings is too new for this file."
    ansi = StrConv(commandLine & vbNullChar, vbFromUnicode)
    passed(0) = VarPtr(result)
    passed(1) = VarPtr(ansi(0))
    passed(2) = START_IF_NEEDED
    For i = 0 To 2
        kinds(i) = VarType(passed(i))
        places(i) = VarPtr(passed(i))
    Next
    If DispCallFunc(0, entry, CC_STDCALL, vbLong, 3, kinds(0), places(0), status) <> 0 Then
        Err.Raise 1000, , "xlwings' DLL could not be called."
    End If
    ActivatedByAddress = status
End Function

Private Function Disk() As Object
    Set Disk = CreateObject("Scripting.FileSystemObject")
End Function
