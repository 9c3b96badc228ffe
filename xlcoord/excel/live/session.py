"""Work a study out for its workbook."""

from xlcoord.engine import review_study
from xlcoord.excel.live.arguments import Request
from xlcoord.excel.live.results import Results, results_of
from xlcoord.reading.reader import read_sheets
from xlcoord.study import Study


def calculate(request: Request) -> Results:
    return results_of(review_study(read_sheets(request.sheets, Study())), request.lang, request.format)
