' Finds calls of our formulas in the text of a formula.
Option Explicit

Private Const ADDIN_FILE As String = "{{addin_file}}"
' What Excel puts before a function that it does not know.
Private Const UNKNOWN As String = "_XLUDF."
Private Const SEPARATORS As String = "=+-*/^&<>%,;:(){}@# "

Private ours As String

Private Sub Class_Initialize()
    ours = " "
{{names}}
End Sub

' A quick look, good for many formulas joined together. False is certain; True is not.
Public Function MayCall(ByVal content As String) As Boolean
    Dim known As Variant
    content = UCase$(content)
    For Each known In Split(Trim$(ours), " ")
        MayCall = InStr(content, known & "(") > 0
        If MayCall Then Exit Function
    Next
End Function

Public Function IsAddinPath(ByVal fullPath As String) As Boolean
    fullPath = "\" & LCase$(Replace(fullPath, "/", "\"))
    IsAddinPath = Right$(fullPath, Len(ADDIN_FILE) + 1) = "\" & ADDIN_FILE
End Function

' The formula with plain names for ours, or "" if it calls none. All else is kept as it is.
Public Function Plain(ByVal content As String) As String
    Dim at As Long, letter As String, word As String, kept As String, found As Boolean, last As Long
    at = 1
    Do While at <= Len(content)
        letter = Mid$(content, at, 1)
        last = at
        If InStr(SEPARATORS & vbCr & vbLf, letter) > 0 Then
            If letter = "(" Then
                If OurName(word) <> "" Then
                    word = OurName(word)
                    found = True
                End If
            End If
            kept = kept & word & letter
            word = ""
        Else
            last = EndOfPiece(content, at)
            word = word & Mid$(content, at, last - at + 1)
        End If
        at = last + 1
    Loop
    If found Then Plain = kept & word
End Function

' Quoted text, a quoted sheet or path, and a table's [column] are each one piece.
Private Function EndOfPiece(ByVal content As String, ByVal at As Long) As Long
    Dim opening As String, depth As Long
    opening = Mid$(content, at, 1)
    If opening = """" Or opening = "'" Then
        at = InStr(at + 1, content, opening)
        If at = 0 Then at = Len(content)
    ElseIf opening = "[" Then
        depth = 1
        Do While depth > 0 And at < Len(content)
            at = at + 1
            Select Case Mid$(content, at, 1)
                Case "'": at = at + 1
                Case "[": depth = depth + 1
                Case "]": depth = depth - 1
            End Select
        Loop
    End If
    EndOfPiece = at
End Function

Private Function OurName(ByVal word As String) As String
    Dim bang As Long
    bang = InStrRev(word, "!")
    If bang > 0 Then
        If Not IsAddinPath(Replace(Left$(word, bang - 1), "'", "")) Then Exit Function
    End If
    word = UCase$(Mid$(word, bang + 1))
    If Left$(word, Len(UNKNOWN)) = UNKNOWN Then word = Mid$(word, Len(UNKNOWN) + 1)
    If InStr(ours, " " & word & " ") > 0 Then OurName = word
End Function
