' An input that refers to a result makes a circular reference, in which Excel shows stale numbers.
' Its formula is kept as text, with the reason. "xlcoord rebind" replaces this module.
Option Explicit

Private Const DEEPEST As Long = 6, MOST_VISITS As Long = 20000
Private xcVisits As Long

Public Sub XcBreakLoops(ByVal sheet As Object, ByVal changed As Object)
    Dim area As Variant, cell As Variant
    If XcFormulaCells(changed).Count = 0 Then Exit Sub
    For Each area In XcInputRanges()
        For Each cell In XcFormulaCells(area)
            xcVisits = 0
            If XcUsesResults(cell, 0) Then cell.Value = Mid(cell.Formula, 2) & " (" & XcWordsLoop() & ")"
        Next cell
    Next area
End Sub

Public Function XcInputRanges() As Collection
    Set XcInputRanges = XcReferences(ThisWorkbook.Worksheets("_Calc").Range("A1"))
End Function

Private Function XcFormulaCells(ByVal area As Object) As Collection
    Dim found As New Collection, used As Object, cell As Variant, some As Variant
    Set XcFormulaCells = found
    Set used = Application.Intersect(area, area.Worksheet.UsedRange)
    If used Is Nothing Then Exit Function
    some = used.HasFormula ' Null where only some have one
    If Not IsNull(some) Then
        If Not some Then Exit Function
    End If
    For Each cell In used.Cells
        If cell.HasFormula Then found.Add cell
    Next cell
End Function

Private Function XcUsesResults(ByVal cell As Object, ByVal depth As Long) As Boolean
    Dim area As Variant, other As Variant, uses As Boolean
    xcVisits = xcVisits + 1
    uses = XcIsResult(cell)
    If Not uses And depth < DEEPEST And xcVisits < MOST_VISITS Then
        For Each area In XcReferences(cell)
            For Each other In XcFormulaCells(area)
                If Not uses Then uses = XcUsesResults(other, depth + 1)
            Next other
        Next area
    End If
    XcUsesResults = uses
End Function

Private Function XcReferences(ByVal cell As Object) As Collection
    ' Excel's own Precedents stops at the edge of the sheet.
    Dim found As New Collection, words As String, letter As String, quote As String, token As String, k As Long
    words = cell.Formula & " "
    For k = 1 To Len(words)
        letter = Mid(words, k, 1)
        If letter = quote Then
            quote = ""
        ElseIf quote = "" And (letter = "'" Or letter = """") Then
            quote = letter
        End If
        If quote = "" And InStr("=+-*/^&(),;<>%{} ", letter) > 0 Then
            If token <> "" And letter <> "(" Then XcAddReference found, cell.Worksheet, token
            token = ""
        Else
            token = token & letter
        End If
    Next k
    Set XcReferences = found
End Function

Private Sub XcAddReference(found As Collection, ByVal sheet As Object, ByVal token As String)
    Dim at As Long, tab_ As String
    On Error GoTo notAReference
    If Left(token, 1) = """" Or IsNumeric(token) Then Exit Sub
    at = InStrRev(token, "!")
    If at > 0 Then
        tab_ = Left(token, at - 1)
        If Left(tab_, 1) = "'" Then tab_ = Replace(Mid(tab_, 2, Len(tab_) - 2), "''", "'")
        found.Add ThisWorkbook.Worksheets(tab_).Range(Mid(token, at + 1))
    Else
        found.Add sheet.Range(token)
    End If
notAReference:
End Sub
