' The passing of values to and from Python. "xlcoord rebind" replaces this module.
Option Explicit

Public Function XcValues(argument As Variant) As Variant
    If IsObject(argument) Then
        XcValues = XcRangeValues(argument)
    Else
        XcValues = argument
    End If
End Function

Public Function XcPlaced(argument As Variant) As Variant
    ' With its sheet and first cell, which change when a sheet is renamed or a column inserted.
    If IsObject(argument) Then
        XcPlaced = XcPlacedRange(argument)
    Else
        XcPlaced = argument
    End If
End Function

Private Function XcPlacedRange(ByVal area As Object) As Variant
    Dim parts(0 To 4) As Variant
    parts(0) = XC_RANGE_MARK
    parts(1) = area.Worksheet.Name
    parts(2) = area.Row
    parts(3) = area.Column
    parts(4) = XcRangeValues(area)
    XcPlacedRange = parts
End Function

Private Function XcRangeValues(ByVal argument As Object) As Variant
    ' A range crosses to Python once, as values, without its empty tail.
    Dim height As Long, breadth As Long, area As Object, values As Variant, c As Long
    height = argument.Rows.Count
    breadth = argument.Columns.Count
    Set area = argument.Worksheet.UsedRange
    If breadth > 1000 Then breadth = area.Column + area.Columns.Count - argument.Column
    If height > 2000 Then
        If area.Row + area.Rows.Count - argument.Row < height Then height = area.Row + area.Rows.Count - argument.Row
    End If
    If height < 1 Then height = 1
    If breadth < 1 Then breadth = 1
    Do While height > 2000
        If Application.WorksheetFunction.CountA(argument.Resize(height - height \ 2).Offset(height \ 2)) > 0 Then Exit Do
        height = height \ 2
    Loop
    Set area = argument.Resize(height, breadth)
    values = area.Value
    If IsArray(values) Then
        For c = 1 To breadth
            XcMarkFormats area, values, c
        Next c
    ElseIf VarType(values) = vbDouble Then
        values = XcWithFormat(values, area.NumberFormat)
    End If
    XcRangeValues = values
End Function

Public Function XcIsPlain(ByVal pattern As Variant) As Boolean
    ' Whether a number format shows no percentage and no label. That of a range with several is Null.
    XcIsPlain = False
    If Not IsNull(pattern) Then XcIsPlain = InStr(pattern, "%") + InStr(pattern, """") + InStr(pattern, "\") = 0
End Function

Private Function XcWithFormat(ByVal number As Double, ByVal pattern As Variant) As Variant
    XcWithFormat = number
    If Not XcIsPlain(pattern) Then XcWithFormat = XC_FORMAT_MARK & Trim(Str(number)) & "|" & pattern
End Function

Private Sub XcMarkFormats(area As Object, values As Variant, ByVal c As Long)
    Dim i As Long, j As Long, asked As Boolean
    j = LBound(values, 2) + c - 1
    For i = LBound(values, 1) To UBound(values, 1)
        If VarType(values(i, j)) = vbDouble Then
            If Not asked Then
                If XcIsPlain(area.Columns(c).NumberFormat) Then Exit Sub
                asked = True
            End If
            values(i, j) = XcWithFormat(values(i, j), area.Cells(i - LBound(values, 1) + 1, c).NumberFormat)
        End If
    Next i
End Sub

Private Function XcCell(ByVal item As Variant) As Variant
    XcCell = item
    If VarType(item) = vbString Then
        If Left(item, Len(XC_ERROR_MARK)) = XC_ERROR_MARK Then XcCell = CVErr(CInt(Mid(item, Len(XC_ERROR_MARK) + 1)))
    End If
End Function

Private Function XcIsGrid(values As Variant) As Boolean
    On Error Resume Next
    XcIsGrid = UBound(values, 2) >= 0
End Function

Public Function XcResult(ByVal values As Variant) As Variant
    ' Python cannot make an error value, and text would pass a test such as =IF(x>0.3,"OK").
    Dim r As Long, c As Long, shortest As Long, noPoint As Variant, gap As Variant
    shortest = Len(XC_ERROR_MARK)
    noPoint = XC_ERROR_MARK & "2042" ' the charts' unused points, of which there are thousands
    gap = XcCell(noPoint)
    If Not IsArray(values) Then
        values = XcCell(values)
    ElseIf XcIsGrid(values) Then
        For r = LBound(values, 1) To UBound(values, 1)
            For c = LBound(values, 2) To UBound(values, 2)
                If Len(values(r, c)) > shortest Then
                    If values(r, c) = noPoint Then
                        values(r, c) = gap
                    Else
                        values(r, c) = XcCell(values(r, c))
                    End If
                End If
            Next c
        Next r
    Else
        For c = LBound(values) To UBound(values)
            values(c) = XcCell(values(c))
        Next c
    End If
    XcResult = values
End Function

Public Function XcFingerprint(values As Variant, ByVal sum As Double) As Double
    ' A checksum of every value, in order. Doubles hold these whole numbers exactly.
    Const PRIME As Double = 68719476731#
    Dim item As Variant, words As String, k As Long, blanks As Long
    If IsArray(values) Then
        For Each item In values
            If IsEmpty(item) Then
                blanks = blanks + 1 ' most cells are, so they are only counted
            Else
                sum = XcFingerprint(item, sum + blanks)
                blanks = 0
            End If
        Next item
    Else
        words = CStr(values) & "|"
        For k = 1 To Len(words)
            sum = sum * 65599 + (AscW(Mid(words, k, 1)) And 65535)
            sum = sum - Int(sum / PRIME) * PRIME
        Next k
    End If
    XcFingerprint = sum
End Function

Public Function XcSheetNames() As Variant
    Dim found() As Variant, k As Long
    ReDim found(0 To ThisWorkbook.Worksheets.Count - 1)
    For k = 0 To UBound(found)
        found(k) = ThisWorkbook.Worksheets(k + 1).Name
    Next k
    XcSheetNames = found
End Function
