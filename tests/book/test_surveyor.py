"""Chapter XI, with the refraction of (305)."""

from astropy.coordinates import EarthLocation
from worked import check

from campbell_astro import Clock, reduce
from campbell_astro.almanac import Body
from campbell_astro.instruments.surveyor import watch_time_of_passage
from campbell_astro.records import read_example
from campbell_astro.systems import get_system

SYSTEM = get_system("struve-peters").replace(refraction="tangent")
SITE = EarthLocation(lon="-5h34m55s", lat="42d16m47s")


def example(name):
    return reduce(read_example(name), system=SYSTEM)


def watch(date, correction):
    return Clock(date, day="astronomical", correction=correction)


def test_136_the_passage_of_regulus():
    regulus, clock = Body("Regulus", ra="10h2m35s"), watch("1891 March 5", "0s")
    check("s136-mean-time", watch_time_of_passage(regulus, SITE, clock=clock))


def test_136_time_by_equal_altitudes():
    check("s136-watch", example("surveyor-equal-altitudes").clock_correction.value)


def test_137_time_by_a_star():
    result = example("surveyor-star-time")
    check("s137-zenith-distance", result.worksheet["True zenith distance"].mean())
    check("s137-hour-angle", result.worksheet["Hour angle"].mean())
    check("s137-mean-time", result.worksheet["Time (mean)"].mean())
    check("s137-watch", result.clock_correction.value)


def test_138_time_by_the_sun():
    result = example("surveyor-sun-time")
    check("s138-zenith-distance", result.worksheet["True zenith distance"].mean())
    check("s138-hour-angle", result.worksheet["Hour angle"].mean())
    check("s138-mean-time", result.worksheet["Time (mean)"].mean())
    check("s138-watch", result.clock_correction.value)


def test_139_latitude_by_a_star():
    check("s139-latitude", example("surveyor-star-latitude").latitude.value)
    star, clock = Body("α Hydrae", ra="9h22m14s"), watch("1891 April 24", "+43s")
    check("s139-watch-time", watch_time_of_passage(star, SITE, clock=clock))


def test_140_latitude_by_the_sun():
    check("s140-latitude", example("surveyor-sun-latitude").latitude.value)
    clock = watch("1891 March 25", "-15s")
    check("s140-watch-time", watch_time_of_passage("Sun", SITE, clock=clock))
