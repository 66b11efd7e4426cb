$mark
REM With VBA support a reference arrives as a range, not as its values: its errors then reach
REM the formula, and a whole column is not copied.
Option VBASupport 1
Option Explicit

Private Function XladdinArgument(Optional given)
    If IsMissing(given) Then
        XladdinArgument = Empty
    ElseIf TypeName(given) = "Range" Then
        REM Writing given.CellRange would make Basic refuse every argument that is no object.
        Dim reference As Object
        Set reference = given
        Set XladdinArgument = reference.CellRange
    Else
        XladdinArgument = given
    End If
End Function

Private Function XladdinCall(formulaName, arguments)
    Dim request As New com.sun.star.beans.NamedValue
    Dim answer
    request.Name = formulaName
    request.Value = arguments
    answer = CreateUnoService("xladdin.calc.Formulas").execute(Array(request))
    If IsArray(answer) Then
        XladdinCall = XladdinTable(answer)
    Else
        XladdinCall = answer
    End If
End Function

REM Basic can't return an error value, but Calc shows #VALUE! for three dimensions.
Private Function XladdinFailure()
    Dim unreadable(0, 0, 0)
    XladdinFailure = unreadable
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
