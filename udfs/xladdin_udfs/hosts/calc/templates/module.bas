$mark
REM With VBA support a reference arrives as a range, not as its values: its errors then reach
REM the formula, and a whole column is not copied.
Option VBASupport 1
Option Explicit

Private XladdinService As Object

Private Function XladdinArgument(Optional given)
    If IsMissing(given) Then
        XladdinArgument = Empty
    ElseIf IsObject(given) And Not IsArray(given) Then
        Set XladdinArgument = given.CellRange
    Else
        XladdinArgument = given
    End If
End Function

Private Function XladdinCall(formulaName, arguments)
    Dim request As New com.sun.star.beans.NamedValue
    Dim answer
    On Error GoTo Failed
    If IsNull(XladdinService) Then Set XladdinService = CreateUnoService("xladdin.calc.Formulas")
    request.Name = formulaName
    request.Value = arguments
    answer = XladdinService.execute(Array(request))
    If IsArray(answer) Then XladdinCall = XladdinTable(answer) Else XladdinCall = answer
    Exit Function
Failed:
    REM Basic can't return an error value, but Calc shows #VALUE! for three dimensions.
    Dim unreadable(0, 0, 0)
    XladdinCall = unreadable
End Function

Private Function XladdinTable(answer)
    Dim entries, down As Long, across As Long
    Dim table(0 To UBound(answer), 0 To UBound(answer(0)))
    For down = 0 To UBound(answer)
        entries = answer(down)
        For across = 0 To UBound(entries)
            table(down, across) = entries(across)
        Next
    Next
    XladdinTable = table
End Function

$wrappers
