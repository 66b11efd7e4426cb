' The Function Wizard's help. Excel does not store arguments' help reliably, so it is set on opening.
Option Explicit

Private done As Boolean

' Excel refuses while no workbook is in view, so the add-in asks again until it works.
Public Sub Register()
    Dim wasSaved As Boolean
    If done Then Exit Sub
    wasSaved = ThisWorkbook.Saved
    On Error GoTo refused
{{calls}}
    done = True
refused:
    ThisWorkbook.Saved = wasSaved
End Sub

Private Sub Describe(ByVal formulaName As String, ByVal purpose As String, ByRef hints As Variant)
    Dim qualified As String
    qualified = "'" & Replace(ThisWorkbook.Name, "'", "''") & "'!" & formulaName
    If UBound(hints) < 0 Then
        Application.MacroOptions Macro:=qualified, Description:=purpose, Category:="{{category}}"
    Else
        Application.MacroOptions Macro:=qualified, Description:=purpose, Category:="{{category}}", ArgumentDescriptions:=hints
    End If
End Sub

{{descriptions}}
