' Watches workbooks open.
Option Explicit

Private WithEvents host As Application
Private wizard As XladdinHelp
' The workbooks still to be bound, each between line feeds.
Private waiting As String

Private Sub Workbook_Open()
    Dim book As Workbook
    Set host = Application
    Set wizard = New XladdinHelp
    wizard.Register
    For Each book In Application.Workbooks
        BindOrWait book
    Next
End Sub

Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    ' A workbook that is leaving Protected View can't be edited until it is activated.
    If Application.ProtectedViewWindows.Count > 0 Then
        waiting = waiting & Entry(Wb)
    Else
        BindOrWait Wb
    End If
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    wizard.Register
    If InStr(waiting, Entry(Wb)) = 0 Then Exit Sub
    waiting = Replace(waiting, Entry(Wb), "")
    BindOrWait Wb
End Sub

Private Sub BindOrWait(ByVal book As Workbook)
    Dim binder As XladdinBinder
    Set binder = New XladdinBinder
    If Not binder.Bind(book) Then waiting = waiting & Entry(book)
End Sub

Private Function Entry(ByVal book As Workbook) As String
    Entry = vbLf & book.FullName & vbLf
End Function
