' What keeps results right while people edit. "xlcoord rebind" replaces this module.
' Nothing is written unless it must be, since a macro that writes empties Excel's undo list.
Option Explicit

Private xcNames As String, xcSelection As Object, xcPattern As Variant, xcMode As Long

Public Sub XcChanged(ByVal sheet As Object, ByVal changed As Object)
    If sheet.Name = "_Values" Then Exit Sub
    On Error Resume Next
    Application.EnableEvents = False
    xcMode = Application.Calculation
    XcForgetValues
    XcWatchSheets
    XcMendRows sheet, changed
    XcBreakLoops sheet, changed
    If Application.Calculation <> xlCalculationAutomatic Then Application.Calculate
    If Application.Calculation <> xcMode Then Application.Calculation = xcMode
    Application.EnableEvents = True
End Sub

Public Sub XcForgetValues()
    ' In format 1, values that Recalculate wrote are stale after any edit. Later formats compare a fingerprint.
    If XcSetting(XC_FORMAT_KEY) <> "" Then Exit Sub
    With ThisWorkbook.Worksheets("_Values").Range("A1")
        If Not IsError(.Value) Then .Formula = "=NA()"
    End With
End Sub

Public Sub XcSelected(ByVal selected As Object)
    ' Excel neither recalculates nor tells of a new number format, and "0.3 km" is not 0.3 m.
    Dim pattern As Variant
    On Error Resume Next
    If Not xcSelection Is Nothing Then
        pattern = xcPattern
        pattern = xcSelection.NumberFormat
        If ("" & pattern) <> ("" & xcPattern) And Not (XcIsPlain(pattern) And XcIsPlain(xcPattern)) Then XcCalculateAll
    End If
    Set xcSelection = selected
    xcPattern = selected.NumberFormat
    XcWatchSheets
End Sub

Public Sub XcWatchSheets()
    ' Nor does it tell of a sheet that is copied or renamed.
    Dim before As String
    On Error Resume Next
    before = xcNames
    xcNames = Join(XcSheetNames(), "/")
    If xcNames = before Then Exit Sub
    XcDisownCopies
    If before <> "" Then XcCalculateAll
End Sub

Public Sub XcShowSheet(ByVal tab_ As String)
    On Error Resume Next
    ThisWorkbook.Worksheets(tab_).Visible = True
    ThisWorkbook.Worksheets(tab_).Activate
End Sub

Public Function XcShowDetail(ByVal cell As Object) As Boolean
    Dim pick As Object, source As Object, label As String
    On Error GoTo notADevice
    XcShowDetail = False
    If Not XcIsResult(cell) Then Exit Function
    Set pick = ThisWorkbook.Names(XC_DEVICE_NAME).RefersToRange
    Set source = ThisWorkbook.Worksheets("_Calc")
    If Not XcReady() Then Set source = ThisWorkbook.Worksheets("_Values")
    label = source.Cells(cell.Worksheet.Cells(cell.Row, XcLinkHeading(cell.Worksheet).Column).Value, XC_LABEL_COLUMN).Value
    If label = "" Then Exit Function
    pick.Value = label
    XcShowDetail = True
    XcShowSheet pick.Worksheet.Name
notADevice:
End Function

Public Function XcIsResult(ByVal cell As Object) As Boolean
    XcIsResult = InStr(1, cell.Formula, XC_RESULTS_NAME, vbTextCompare) > 0
End Function

Private Function XcLinkHeading(ByVal sheet As Object) As Object
    Dim values As Variant, r As Long, c As Long
    Set XcLinkHeading = Nothing
    values = sheet.Range("A1:GR12").Value
    For r = LBound(values, 1) To UBound(values, 1)
        For c = LBound(values, 2) To UBound(values, 2)
            If VarType(values(r, c)) = vbString Then
                If values(r, c) = XC_LINK_HEADING Then
                    Set XcLinkHeading = sheet.Cells(r - LBound(values, 1) + 1, c - LBound(values, 2) + 1)
                    Exit Function
                End If
            End If
        Next c
    Next r
End Function

Public Function XcLastRow(ByVal sheet As Object) As Long
    XcLastRow = sheet.UsedRange.Row + sheet.UsedRange.Rows.Count - 1
End Function

Private Sub XcMendRows(ByVal sheet As Object, ByVal changed As Object)
    ' Results that were typed or pasted over would stay as they are for ever. The first row holds each column's formula.
    Dim heading As Object, area As Object, first As Long, last As Long, r As Long, c As Long
    Set heading = XcLinkHeading(sheet)
    If heading Is Nothing Then Exit Sub
    If heading.Row < 3 Then Exit Sub
    If Not XcIsResult(sheet.Cells(heading.Row - 2, heading.Column)) Then Exit Sub
    For Each area In changed.Areas
        first = area.Row
        If first <= heading.Row Then first = heading.Row + 1
        last = XcLastRow(sheet)
        If last > area.Row + area.Rows.Count - 1 Then last = area.Row + area.Rows.Count - 1
        For r = first To last
            If Application.WorksheetFunction.CountA(sheet.Rows(r)) > 0 Then XcMend heading, r, heading.Column
        Next r
        If Application.Calculation <> xlCalculationAutomatic Then Application.Calculate
        For r = first To last
            If VarType(sheet.Cells(r, heading.Column).Value) = vbDouble Then ' not a remark, or the user's totals
                For c = 1 To sheet.UsedRange.Column + sheet.UsedRange.Columns.Count - 1
                    If XcIsResult(sheet.Cells(heading.Row - 2, c)) Then XcMend heading, r, c
                Next c
            End If
        Next r
    Next area
End Sub

Private Sub XcMend(ByVal heading As Object, ByVal r As Long, ByVal c As Long)
    Dim wanted As String
    wanted = heading.Worksheet.Cells(heading.Row - 2, c).Formula
    If heading.Worksheet.Cells(r, c).Formula = wanted Then Exit Sub
    Application.Calculation = xlCalculationManual
    If heading.Worksheet.Cells(r, c).NumberFormat = "@" Then heading.Worksheet.Cells(r, c).NumberFormat = "General"
    heading.Worksheet.Cells(r, c).Formula = wanted
End Sub

Private Sub XcDisownCopies()
    ' A copy tells by itself that it is one, unless it is of format 1 or comes from another workbook.
    Dim sheet As Object, heading As Object, area As Variant, tied As String, k As Long
    For Each area In XcInputRanges()
        tied = tied & "/" & area.Worksheet.Name & "/"
    Next area
    If tied = "" Then Exit Sub
    For Each sheet In ThisWorkbook.Worksheets
        Set heading = Nothing
        If InStr(tied, "/" & sheet.Name & "/") = 0 Then Set heading = XcLinkHeading(sheet)
        If Not heading Is Nothing Then
            For k = heading.Row + 1 To XcLastRow(sheet)
                If XcIsResult(sheet.Cells(k, heading.Column)) Then sheet.Cells(k, heading.Column).Formula = "=NA()"
            Next k
            For k = 1 To heading.Column
                If XcIsResult(sheet.Cells(heading.Row - 1, k)) Then sheet.Cells(heading.Row - 1, k).Value = XcWordsCopy()
            Next k
        End If
    Next sheet
End Sub
