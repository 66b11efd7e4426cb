' Binds one workbook's calls of our formulas to this copy of the add-in, and changes nothing else.
Option Explicit

Private Const MACRO_BOOK As String = "{{macro_book}}"
Private Const CELLS_AT_ONCE As Long = 20000

Private scanner As XladdinScanner
Private linked As Boolean
Private paused As Boolean
Private hadEvents As Boolean
Private calculationMode As Long
Private missed As Long
Private firstMissed As String

' False if Excel would not allow it yet.
Public Function Bind(ByVal book As Workbook) As Boolean
    Dim wasSaved As Boolean
    Set scanner = New XladdinScanner
    wasSaved = book.Saved
    Bind = Finished(book)
    If paused Then Restore book, wasSaved
    If missed > 0 And Application.Visible Then
        MsgBox missed & " xladdin formula(s) in " & book.Name & " could not be connected to the add-in, " & _
            "starting at " & firstMissed & ". If they show #NAME?, unprotect the sheet and open the " & _
            "workbook again, or enter them again.", vbExclamation, "xladdin"
    End If
End Function

Private Function Finished(ByVal book As Workbook) As Boolean
    Dim sheet As Worksheet, defined As Object
    On Error GoTo refused
    If Not (book.IsAddin Or (book.HasVBProject And book.CodeName = MACRO_BOOK)) Then
        RepairLinks book
        For Each defined In book.Names
            BindName defined
        Next
        For Each sheet In book.Worksheets
            Search sheet.UsedRange
        Next
    End If
    Finished = True
refused:
End Function

Private Sub RepairLinks(ByVal book As Workbook)
    Dim links As Variant, link As Variant
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        If LCase$(link) = LCase$(ThisWorkbook.FullName) Then
            linked = True
        ElseIf scanner.IsAddinPath(link) Then
            If MayEdit() Then Relink book, link
        End If
    Next
End Sub

' Excel refuses if a sheet is protected. The formulas on the others are then mended one by one.
Private Sub Relink(ByVal book As Workbook, ByVal link As String)
    On Error GoTo refused
    book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
    linked = True
refused:
End Sub

Private Sub BindName(ByVal defined As Object)
    Dim written As String, wanted As String
    On Error GoTo refused
    written = defined.RefersToR1C1
    If InStr(written, "(") = 0 Then Exit Sub
    wanted = scanner.Plain(written)
    If wanted = "" Or (linked And wanted = written) Then Exit Sub
    If MayEdit() Then defined.RefersToR1C1 = wanted
refused:
End Sub

' Every workbook that opens is searched, so cells are read in blocks, and only where formulas are.
Private Sub Search(ByVal block As Range)
    Dim half As Long, mixed As Variant
    mixed = block.HasFormula
    If Not IsNull(mixed) Then
        If Not mixed Then Exit Sub
    End If
    If block.CountLarge > CELLS_AT_ONCE Then
        half = block.Rows.Count \ 2
        Search block.Resize(half)
        Search block.Resize(block.Rows.Count - half).Offset(half)
    Else
        BindBlock block
    End If
End Sub

Private Sub BindBlock(ByVal block As Range)
    Dim written As Variant, flat() As String, r As Long, c As Long, across As Long, i As Long
    ' A protected sheet may hide its formulas.
    On Error GoTo concealed
    written = block.Formula
    If Not IsArray(written) Then
        BindCell block
        Exit Sub
    End If
    across = UBound(written, 2)
    ReDim flat(0 To UBound(written, 1) * across - 1)
    For r = 1 To UBound(written, 1)
        For c = 1 To across
            If VarType(written(r, c)) = vbString Then flat((r - 1) * across + c - 1) = written(r, c)
        Next
    Next
    If Not scanner.MayCall(Join(flat, " ")) Then Exit Sub
    For i = 0 To UBound(flat)
        If Left$(flat(i), 1) = "=" Then
            If scanner.MayCall(flat(i)) Then BindCell block.Cells(i \ across + 1, i Mod across + 1)
        End If
    Next
concealed:
End Sub

' As Object, so that this compiles in an Excel that has no Formula2.
Private Sub BindCell(ByVal cell As Object)
    Dim written As String, wanted As String, modern As Boolean
    If Not cell.HasFormula Then Exit Sub
    If cell.HasArray Then
        If cell.Address <> cell.CurrentArray.Cells(1, 1).Address Then Exit Sub
    End If
    modern = HasFormula2(cell)
    If modern Then written = cell.Formula2 Else written = cell.Formula
    wanted = scanner.Plain(written)
    If wanted = "" Then Exit Sub
    If linked And wanted = written And Not ShowsNameError(cell) Then Exit Sub
    If Not MayEdit() Then Exit Sub
    If Entered(cell, wanted, modern) Then Exit Sub
    missed = missed + 1
    If missed = 1 Then firstMissed = cell.Worksheet.Name & "!" & cell.Address(False, False)
End Sub

' Each kind of formula goes back as the kind it was: Formula would stop a spill, and Formula2 would
' make an array formula spill.
Private Function Entered(ByVal cell As Object, ByVal wanted As String, ByVal modern As Boolean) As Boolean
    Dim target As Object, fixedArray As Boolean, asText As Boolean
    If cell.Worksheet.ProtectContents Then Exit Function
    fixedArray = cell.HasArray
    If fixedArray And modern Then fixedArray = Not cell.HasSpill
    If fixedArray Then Set target = cell.CurrentArray Else Set target = cell
    ' In a cell formatted as text, the formula would become text.
    asText = cell.NumberFormat = "@"
    On Error Resume Next
    If asText Then cell.NumberFormat = "General"
    If Err.Number <> 0 Then Exit Function
    If fixedArray Then
        target.FormulaArray = wanted
    ElseIf modern Then
        target.Formula2 = wanted
    Else
        target.Formula = wanted
    End If
    Entered = Err.Number = 0
    If asText Then cell.NumberFormat = "@"
End Function

Private Function HasFormula2(ByVal cell As Object) As Boolean
    On Error GoTo older
    HasFormula2 = Len(cell.Formula2) > 0
older:
End Function

Private Function ShowsNameError(ByVal cell As Object) As Boolean
    If IsError(cell.Value2) Then ShowsNameError = CStr(cell.Value2) = CStr(CVErr(xlErrName))
End Function

' Without Python, an edit would only turn the saved values into errors.
Private Function MayEdit() As Boolean
    If Not XladdinServer().Ready() Then Exit Function
    If Not paused Then
        hadEvents = Application.EnableEvents
        calculationMode = Application.Calculation
        paused = True
        Application.EnableEvents = False
        Application.Calculation = xlCalculationManual
    End If
    MayEdit = True
End Function

Private Sub Restore(ByVal book As Workbook, ByVal wasSaved As Boolean)
    On Error Resume Next
    Application.Calculation = calculationMode
    Application.EnableEvents = hadEvents
    book.Saved = wasSaved
End Sub
