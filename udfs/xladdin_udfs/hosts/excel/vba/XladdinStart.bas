Option Explicit

Private Sub Auto_Open()
    Dim wizard As XladdinHelp
    Set wizard = New XladdinHelp
    wizard.Register
End Sub
