' Buttons, and the passing of values to and from Python. "xlcoord rebind" replaces this module.
Option Explicit

Public Function XcValues(argument As Variant) As Variant
    If IsObject(argument) Then
        XcValues = XcRangeValues(argument)
    Else
        XcValues = argument
    End If
End Function

Private Function XcRangeValues(ByVal argument As Object) As Variant
    ' A range crosses to Python once, as values, without its empty tail.
    Dim height As Long, area As Object, values As Variant, c As Long
    height = argument.Rows.Count
    If height > 2000 Then
        Set area = argument.Worksheet.UsedRange
        If area.Row + area.Rows.Count - argument.Row < height Then height = area.Row + area.Rows.Count - argument.Row
        If height < 1 Then height = 1
    End If
    Do While height > 2000
        If Application.WorksheetFunction.CountA(argument.Resize(height - height \ 2).Offset(height \ 2)) > 0 Then Exit Do
        height = height \ 2
    Loop
    Set area = argument.Resize(height)
    values = area.Value
    If IsArray(values) Then
        For c = 1 To area.Columns.Count
            If XcMayBePercent(area.Columns(c).NumberFormat) Then XcMarkPercentages area, values, c
        Next c
    ElseIf VarType(values) = vbDouble Then
        If XcMayBePercent(area.NumberFormat) Then values = XC_PERCENT_MARK & Trim(Str(values))
    End If
    XcRangeValues = values
End Function

Private Function XcMayBePercent(ByVal pattern As Variant) As Boolean
    If IsNull(pattern) Then
        XcMayBePercent = True
    Else
        XcMayBePercent = InStr(pattern, "%") > 0 And InStr(pattern, "%""") = 0 And InStr(pattern, "\%") = 0
    End If
End Function

Private Sub XcMarkPercentages(area As Object, values As Variant, ByVal c As Long)
    Dim r As Long, i As Long, j As Long
    j = LBound(values, 2) + c - 1
    For r = 1 To area.Rows.Count
        i = LBound(values, 1) + r - 1
        If VarType(values(i, j)) = vbDouble Then
            If XcMayBePercent(area.Cells(r, c).NumberFormat) Then values(i, j) = XC_PERCENT_MARK & Trim(Str(values(i, j)))
        End If
    Next r
End Sub

Private Function XcCell(ByVal value As Variant) As Variant
    XcCell = value
    If VarType(value) = vbString Then
        If Left(value, Len(XC_ERROR_MARK)) = XC_ERROR_MARK Then XcCell = CVErr(CInt(Mid(value, Len(XC_ERROR_MARK) + 1)))
    End If
End Function

Private Function XcIsGrid(values As Variant) As Boolean
    On Error Resume Next
    XcIsGrid = UBound(values, 2) >= 0
End Function

Public Function XcResult(ByVal values As Variant) As Variant
    ' Python cannot make an error value, and text would pass a test such as =IF(x>0.3,"OK").
    Dim r As Long, c As Long
    If Not IsArray(values) Then
        values = XcCell(values)
    ElseIf XcIsGrid(values) Then
        For r = LBound(values, 1) To UBound(values, 1)
            For c = LBound(values, 2) To UBound(values, 2)
                values(r, c) = XcCell(values(r, c))
            Next c
        Next r
    Else
        For c = LBound(values) To UBound(values)
            values(c) = XcCell(values(c))
        Next c
    End If
    XcResult = values
End Function

Private Sub XcRun(ByVal macro As String)
    Dim mode As Long
    mode = Application.Calculation
    On Error GoTo failed
    Application.Calculation = xlCalculationManual
    Application.EnableEvents = False
    RunPython "import xlcoord.excel.macros as macros; macros.run('" & macro & "')"
    GoTo finished
failed:
    MsgBox XcFailure() & vbCrLf & vbCrLf & Err.Description, vbExclamation, "xlcoord"
finished:
    Application.EnableEvents = True
    Application.Calculation = mode
End Sub

Public Sub XcRecalculate()
    XcRun "recalculate"
    Application.CalculateFull
End Sub

Public Sub XcApplyProposed()
    XcRun "apply_proposed"
End Sub

Public Sub XcFitCurve()
    XcRun "fit_curve"
End Sub

Public Sub XcPlot()
    XcRun "plot"
End Sub

Public Sub XcPrint()
    XcRun "print_reports"
End Sub

Public Sub XcForgetValues()
    ' Values that Recalculate wrote are stale after any edit.
    With ThisWorkbook.Worksheets("_Values").Range("A1")
        If Not IsError(.Value) Then .Formula = "=NA()"
    End With
End Sub

Public Sub XcOpen()
    Dim wasSaved As Boolean
    wasSaved = ThisWorkbook.Saved
    On Error Resume Next
    XcDescribeFunctions
    ThisWorkbook.Saved = wasSaved
End Sub
