"""AGS4, in the dictionary's own units: kPa for pressures and MPa for moduli."""

from datetime import date
from functools import partial
from importlib.metadata import version
from pathlib import Path

from acquisition.job.field_test import FieldTest
from interpret.results import Results
from office.exports import tables
from office.exports.ags.file_format import AgsFile, spelled
from office.exports.ags.groups import CODES, groups
from office.exports.ags.menard import add_menard
from office.exports.ags.site import add_borehole
from office.exports.ags.values import Keys, figure_mpa, keys_of, mpa, shared_values
from office.exports.names import Distinct
from office.exports.request import Request
from office.exports.tables import Value
from office.present import descriptions
from office.present.figures import continuous_figures, figures, power_law_text
from office.review.assessment import Assessment

_UNSTATED = "Not stated"


def _write(edition: str, request: Request, path: Path) -> tuple[str, ...]:
    file = AgsFile(groups(edition), CODES)
    locations: dict[str, str] = {}
    distinct, accepted = Distinct(), True
    for hole in request.holes():  # names that differ only outside ASCII must stay apart
        locations[hole.name] = distinct.take(file.ascii(hole.name).strip() or "?")
        add_borehole(file, locations[hole.name], hole)
    for assessment in request.assessments():
        test, location = assessment.test, locations[descriptions.place_name(assessment.test)]
        keys = keys_of("PMTG", location, assessment)
        _add_test(file, keys, assessment)
        if edition == "4.2":
            _add_parameters(file, keys, assessment)
            if test.setup.control == "pressure":
                add_menard(file, keys_of("PMMG", location, assessment), assessment)
        accepted &= test.acceptance is not None
    _add_project(file, request, edition, accepted)
    file.write(path)
    renamed = [f"{place!r} is {name!r}" for place, name in locations.items() if name != place]
    notes = file.replacements.notes("the AGS4 file, which holds only ASCII on one line")
    return (*notes, f"In LOCA_ID, {', '.join(renamed)}.") if renamed else notes


write_4_1_1 = partial(_write, "4.1.1")
write_4_2 = partial(_write, "4.2")


def _add_project(file: AgsFile, request: Request, edition: str, accepted: bool) -> None:
    project = request.project
    file.add(
        "PROJ",
        PROJ_ID=project.number.strip() or project.name.strip() or _UNSTATED,
        PROJ_NAME=project.name,
        PROJ_LOC=project.location,
        PROJ_CLNT=project.client,
        PROJ_CONT=project.company,
        PROJ_MEMO=f"{descriptions.SIMULATED}: see PMTG_SIM." if request.simulated else None,
    )
    file.add(
        "TRAN",
        TRAN_ISNO="1",
        TRAN_DATE=date.today().isoformat(),
        TRAN_PROD=project.company.strip() or _UNSTATED,
        TRAN_STAT="Final" if accepted else "Draft",
        TRAN_DESC=f"Pressuremeter tests, from pmt {version('pressuremeter')}",
        TRAN_AGS=edition,
        TRAN_RECV=project.client.strip() or _UNSTATED,
        TRAN_DLIM="|",
        TRAN_RCON="+",
    )


def _add_test(file: AgsFile, keys: Keys, assessment: Assessment) -> None:
    test, results = assessment.test, assessment.results
    em_low, em_high = results.em_range_kpa or (None, None)
    pl_low, pl_high = results.pl_range_kpa or (None, None)
    file.add(
        "PMTG",
        **keys,
        **shared_values("PMTG", assessment),
        PMTG_DATE=(test.started_at or "")[:10],
        PMTG_CREW=test.setup.operator,
        **_how_it_was_run(test),
        **_strength("PMTG", results),
        PMTG_WAT=test.site.groundwater_m,
        PMTG_CU=results.su_unloading_kpa,
        PMTG_HO=results.p0_kpa,
        PMTG_GI=figure_mpa(descriptions.shear_modulus_kpa(results.em_kpa, results)),
        PMTG_PL=results.pl_kpa,
        PMTG_TC="STRESS" if test.setup.control == "pressure" else "STRAIN",
        PMTG_EM=figure_mpa(results.em_kpa),
        PMTG_EMLO=figure_mpa(em_low),
        PMTG_EMHI=figure_mpa(em_high),
        PMTG_PLLO=pl_low,
        PMTG_PLHI=pl_high,
        PMTG_PLGT=results.pl_above_kpa if results.pl_kpa is None else None,
        PMTG_PLN=results.pl_net_kpa,
        PMTG_PY=results.py_kpa,
        PMTG_PF=results.pf_kpa,
        PMTG_ECYC=figure_mpa(results.cyclic_kpa),
        PMTG_EMPL=results.em_over_pl_net,
        PMTG_CRPN=results.creep_n,
        PMTG_CTRL=test.setup.control,
    )
    for row in tables.rows(assessment):
        file.add(
            "PMTD",
            **keys,
            PMTD_SEQ=row.number,
            PMTD_TPC=row.pressure_kpa,
            PMTD_PPA=row.reading.pore_kpa,
            PMTD_VOL=row.volume_cm3,
            PMTD_REM="Excluded" if row.part == "excluded" else None,
            PMTD_TIME=row.reading.time_s,
            PMTD_KIND=row.reading.kind,
            PMTD_STEP=row.reading.step,
            PMTD_HELD=row.reading.held_s,
        )
    _add_loops(file, keys, assessment)


def _how_it_was_run(test: FieldTest) -> dict[str, Value]:
    setup, record = test.setup, test.record
    return {
        "PMTG_DPTX": setup.depth_m,
        "PMTG_PRID": setup.kit.probe,
        "PMTG_UNIT": setup.unit_number,
        "PMTG_WAIT": setup.wait_min,
        "PMTG_STAR": tables.to_the_second(test.started_at),
        "PMTG_END": tables.to_the_second(test.ended_at),
        "PMTG_STOP": spelled(test.stop_reason),
        "PMTG_AIR": record.air_cm3 or None,
        "PMTG_BRST": record.burst,
        "PMTG_SLOT": setup.slotted_tube,
        "PMTG_CELL": setup.inner_cell_cm3,
        "PMTG_CHKD": test.check.author if test.check else None,
    }


def _strength(group: str, results: Results) -> dict[str, Value]:
    fit = results.drained_fit
    return {
        f"{group}_AF": results.friction_deg,
        f"{group}_AD": results.dilation_deg,
        f"{group}_AFCV": fit.friction_cv_deg if fit else None,
    }


def _add_loops(file: AgsFile, keys: Keys, assessment: Assessment) -> None:
    results = assessment.results
    for number, loop in enumerate(results.loops, 1):
        size = tables.loop_size(loop, results, assessment.test.setup.probe_volume_cm3)
        file.add(
            "PMTL",
            **keys,
            PMTL_LNO=number,
            PMTL_GAA=figure_mpa(descriptions.shear_modulus_kpa(loop.modulus_kpa, results)),
            PMTL_SINC=size.mean_strain_percent,
            PMTL_PINC=size.mean_kpa,
            PMTL_STRA=size.strain_range_percent,
            PMTL_PRSA=size.range_kpa,
            PMTL_NLSA=mpa(loop.power_law.alpha_kpa) if loop.power_law else None,
            PMTL_NLSB=loop.power_law.beta if loop.power_law else None,
            PMTL_REM=spelled(power_law_text(loop, "MPa")) if loop.power_law else None,
            PMTL_EU=figure_mpa(loop.unload_kpa),
            PMTL_ER=figure_mpa(loop.reload_kpa),
            PMTL_E=figure_mpa(loop.modulus_kpa),
        )


def _add_parameters(file: AgsFile, keys: Keys, assessment: Assessment) -> None:
    results = assessment.results
    shown = (*figures(results, "kPa").values(), *continuous_figures(results, "kPa"))
    methods = {
        each.key: spelled(f"{each.label}: {each.note}") for each in shown if each.value is not None
    }
    file.add(
        "PMTP",
        **keys,
        **_strength("PMTP", results),
        PMTP_U0=results.drained_fit.water_kpa if results.drained_fit else None,
        PMTP_SU=results.su_unloading_kpa,
        PMTP_SUM=methods.get("su_unloading_kpa"),
        PMTP_AFDM=methods.get("friction_deg"),
        PMTP_HO=results.p0_kpa,
        PMTP_HOM=methods.get("p0_kpa"),
        PMTP_GI=figure_mpa(descriptions.shear_modulus_kpa(results.em_kpa, results)),
        PMTP_PL=results.pl_kpa,
        PMTP_PF=results.py_kpa,
        PMTP_PFM=methods.get("py_kpa"),
        PMTP_MU=results.poisson,
    )
