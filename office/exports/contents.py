"""What an export covers besides its tests, noted as the tests go by."""

from collections.abc import Iterable, Iterator

from acquisition.records import Calibration
from office.exports.request import Request
from office.present.overview import Overview, by_borehole
from office.review.assessment import Assessment


class Contents:
    def __init__(self, request: Request) -> None:
        self._request = request
        self.tests: list[Overview] = []
        self.calibrations: dict[str, tuple[int, Calibration]] = {}  # by uid, with their numbers
        if request.whole_job:
            self._number(request.job.calibrations())

    def assessments(self) -> Iterator[Assessment]:
        for assessment in self._request.assessments():
            self.tests.append(Overview.of(assessment))
            self._number(assessment.test.setup.calibrations)
            yield assessment

    def is_excerpt(self) -> bool:
        """One test picked from among its borehole's others has no profile, and needs no cover."""
        listings = self._request.listings
        if len(listings) != 1:
            return False
        return [e.borehole for e in self._request.job.listings()].count(listings[0].borehole) > 1

    def borehole_names(self) -> list[str]:
        """A whole job has those with a record and no test too."""
        if self._request.whole_job:
            return self._request.job.borehole_names()
        return list(dict.fromkeys(e.borehole for e in self._request.listings if e.borehole))

    def boreholes(self) -> dict[str, list[Overview]]:
        """Each borehole's tests that have a depth."""
        return {name: [] for name in self.borehole_names()} | by_borehole(self.tests)

    def _number(self, calibrations: Iterable[Calibration]) -> None:
        for each in calibrations:
            self.calibrations.setdefault(each.uid, (len(self.calibrations) + 1, each))
