Option Explicit

Private Sub Workbook_Open()
    Dim wizard As XladdinHelp
    Set wizard = New XladdinHelp
    wizard.Register
End Sub
