' Cells on their way to Python and back.
Option Explicit
Option Private Module

Private Const SHEET_ROWS As Long = 1048576
Private Const SHEET_COLUMNS As Long = 16384
' A range this tall is a whole column, or B2:B1048576 and the like.
Private Const TALL As Long = 500000
Private Const ISO_DATE As String = "yyyy\-mm\-dd"

Private connection As XladdinPython

Public Function XladdinServer() As XladdinPython
    If connection Is Nothing Then Set connection = New XladdinPython
    Set XladdinServer = connection
End Function

' `dated` has a "d" at the position of each argument that reads dates as periods.
Public Function XladdinCall(ByVal formulaName As String, ByVal dated As String, ByRef given As Variant) As Variant
    Dim sent() As Variant, i As Long, spareRows As Long, spareColumns As Long
    Dim source As Range
    If UBound(given) < 0 Then sent = Array() Else ReDim sent(0 To UBound(given))
    spareRows = Spare(given, True)
    spareColumns = Spare(given, False)
    For i = 0 To UBound(given)
        If IsObject(given(i)) Then
            Set source = given(i)
            ' Value2 would give the first area alone.
            If source.Areas.Count > 1 Then
                XladdinCall = CVErr(xlErrValue)
                Exit Function
            End If
            If IsWhole(source, True) Then Set source = source.Resize(source.Rows.Count - spareRows)
            If IsWhole(source, False) Then Set source = source.Resize(, source.Columns.Count - spareColumns)
            sent(i) = ValuesOf(source, Mid$(dated, i + 1, 1) = "d")
        ElseIf IsMissing(given(i)) Then
            sent(i) = Empty
        Else
            sent(i) = given(i)
        End If
    Next
    XladdinCall = WithErrors(XladdinServer().Answer(formulaName, sent))
End Function

' How many blank rows (or columns) to cut from each whole column (or row). All lose the same number
' and stay longer than any other argument, so that paired ranges line up as they would uncut.
Private Function Spare(ByRef given As Variant, ByVal down As Boolean) As Long
    Dim i As Long, fewest As Long, longest As Long, source As Range
    fewest = SHEET_ROWS
    For i = 0 To UBound(given)
        If IsObject(given(i)) Then
            Set source = given(i)
            If IsWhole(source, down) Then fewest = Lesser(fewest, Unused(source, down))
            If Not IsWhole(source, True) Then longest = Greater(longest, source.Rows.Count)
            If Not IsWhole(source, False) Then longest = Greater(longest, source.Columns.Count)
        ElseIf IsArray(given(i)) Then
            longest = Greater(longest, UBound(given(i), 1))
            If IsTable(given(i)) Then longest = Greater(longest, UBound(given(i), 2))
        End If
    Next
    Spare = Greater(0, fewest - longest - 2)
End Function

Private Function IsWhole(ByVal source As Range, ByVal down As Boolean) As Boolean
    If down Then
        IsWhole = source.Rows.Count > TALL
    Else
        IsWhole = source.Columns.Count = SHEET_COLUMNS
    End If
End Function

Private Function Unused(ByVal source As Range, ByVal down As Boolean) As Long
    Dim used As Range
    Set used = source.Worksheet.UsedRange
    If down Then
        Unused = source.Rows.Count - Greater(0, used.Row + used.Rows.Count - source.Row)
    Else
        Unused = source.Columns.Count - Greater(0, used.Column + used.Columns.Count - source.Column)
    End If
End Function

' Value2, because Value rounds currency to four places. Python counts days from 1900, so a 1904
' workbook's dates go as text, which also comes back right as a label.
Private Function ValuesOf(ByVal source As Range, ByVal readsDates As Boolean) As Variant
    Dim found As Variant, typed As Variant, r As Long, c As Long
    found = source.Value2
    If readsDates Then
        If source.Worksheet.Parent.Date1904 Then
            typed = source.Value
            If IsArray(found) Then
                For r = 1 To UBound(found, 1)
                    For c = 1 To UBound(found, 2)
                        If VarType(typed(r, c)) = vbDate Then found(r, c) = Format$(typed(r, c), ISO_DATE)
                    Next
                Next
            ElseIf VarType(typed) = vbDate Then
                found = Format$(typed, ISO_DATE)
            End If
        End If
    End If
    ValuesOf = found
End Function

' xlwings returns one cell as a value, and one row as a flat array.
Private Function WithErrors(ByVal result As Variant) As Variant
    Dim r As Long, c As Long
    If Not IsArray(result) Then
        If VarType(result) = vbString Then result = TextOrError(result)
    ElseIf IsTable(result) Then
        For c = LBound(result, 2) To UBound(result, 2)
            For r = LBound(result, 1) To UBound(result, 1)
                If VarType(result(r, c)) = vbString Then result(r, c) = TextOrError(result(r, c))
            Next
        Next
    Else
        For c = LBound(result) To UBound(result)
            If VarType(result(c)) = vbString Then result(c) = TextOrError(result(c))
        Next
    End If
    WithErrors = result
End Function

Private Function TextOrError(ByVal returned As String) As Variant
    TextOrError = returned
    If Left$(returned, 1) <> {{error_mark}} Then Exit Function
    Select Case Mid$(returned, 2)
{{error_cases}}
        Case Else: TextOrError = CVErr(xlErrValue)
    End Select
End Function

Private Function IsTable(ByRef items As Variant) As Boolean
    On Error GoTo flat
    IsTable = UBound(items, 2) >= LBound(items, 2)
flat:
End Function

Private Function Lesser(ByVal a As Long, ByVal b As Long) As Long
    If a < b Then Lesser = a Else Lesser = b
End Function

Private Function Greater(ByVal a As Long, ByVal b As Long) As Long
    If a > b Then Greater = a Else Greater = b
End Function
