"""A site's sunlight, and what a panel of any tilt makes of it.

The physical model takes the file's beam and diffuse light where it has them, and otherwise splits
the global light by Erbs's model. Perez's sky turns both to the panel. The ideal model always splits
by Erbs, turns by Hay and Davies, and gives power in proportion to the light. A horizon then takes
its share of each part of the light.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from slowfade.device.hardware.panel import Harvest
from slowfade.device.site.horizon import band_in_view, sky_in_view, sun_in_view
from slowfade.device.site.sun import Sun, find_noon, sun_path

RATED_IRRADIANCE = 1000  # W/m2

_LOWEST_SUN = 85  # degrees from the zenith: nearer the horizon, a split would invent a beam
_REMEMBERED_AIMS = 32  # each takes 1 MB for 16 years
_UNKNOWN_TILT = 30  # degrees: what reflects light that was logged in the panel's own plane


class PlaneLight(NamedTuple):
    """W/m2 in the panel's plane, by where it comes from; and the beam's angle from the normal."""

    beam: np.ndarray
    sky: np.ndarray
    ground: np.ndarray
    incidence_degrees: np.ndarray

    @classmethod
    def scattered(cls, light: np.ndarray) -> "PlaneLight":
        """Where the sun's position is not known, all light is taken to come from the whole sky."""
        none = np.zeros_like(light)
        return cls(beam=none, sky=light, ground=none, incidence_degrees=none)

    @property
    def total(self) -> np.ndarray:
        return self.beam + self.sky + self.ground


def _physical_output(light: PlaneLight, tilt_degrees: float, air_celsius: np.ndarray) -> np.ndarray:
    """A crystalline panel's power at its best voltage, over its rating, in a wind of 1 m/s.

    Martin and Ruiz's model takes off what the glass reflects, Faiman's gives the cells'
    temperature, and Huld's gives their power in that light and heat.
    """
    import pvlib

    scattered = pvlib.iam.martin_ruiz_diffuse(tilt_degrees)
    absorbed = light.beam * pvlib.iam.martin_ruiz(light.incidence_degrees)
    absorbed += light.sky * scattered["sky"] + light.ground * scattered["ground"]
    cell_celsius = pvlib.temperature.faiman(light.total, air_celsius)
    power = pvlib.pvarray.huld(absorbed, cell_celsius, pdc0=1, cell_type="csi")
    return np.maximum(power, 0)  # the fit turns negative in twilight


@dataclass(frozen=True, eq=False)
class Sky:
    """(days, steps a day) arrays. A step is an hour or less, unless the panel is ideal and flat.

    light: in W/m2, on level ground if `horizontal`, and otherwise in the panel's plane.
    numbers: (days,) counted from 1970.
    latitude: None if the sun's position cannot be known.
    beam, diffuse: the file's own, normal to the sun and on level ground; NaN where it has none.
    stated_noon_hours: mean solar noon on the steps' clock, if the longitude and the zone give it.
    shows_daylight: whether the readings are close enough to show dawn and dusk.
    """

    light: np.ndarray
    numbers: np.ndarray
    horizontal: bool
    latitude: float | None
    latitude_is_estimated: bool = False
    beam: np.ndarray | None = None
    diffuse: np.ndarray | None = None
    air_celsius: np.ndarray | None = None
    stated_noon_hours: float | None = None
    shows_daylight: bool = False

    def only(self, keep: np.ndarray) -> "Sky":
        """The sky of some of the days."""
        arrays = {name: part for name, part in vars(self).items() if isinstance(part, np.ndarray)}
        return replace(self, **{name: array[keep] for name, array in arrays.items()})

    @property
    def can_tilt(self) -> bool:
        return self.horizontal and self.latitude is not None

    @cached_property
    def noon_hours(self) -> float:
        return find_noon(self.light, self.numbers, self.stated_noon_hours)

    @cached_property
    def sun(self) -> Sun:
        assert self.latitude is not None
        return sun_path(self.latitude, self.noon_hours, steps=self.light.shape[1]).on(self.numbers)

    def facing(self, panel: Harvest) -> float:
        """The panel's azimuth: by default, toward the equator."""
        toward_the_equator = 180 if (self.latitude or 0) >= 0 else 0
        return toward_the_equator if panel.azimuth_degrees is None else panel.azimuth_degrees

    def _split(self, own: bool) -> tuple[np.ndarray, np.ndarray]:
        """The beam and the diffuse light: with `own`, the file's as far as it has them."""
        import pvlib

        erbs = pvlib.irradiance.erbs(
            self.light, self.sun.zenith, self.sun.day[:, :1], max_zenith=_LOWEST_SUN
        )
        beam = self.beam if own else None
        diffuse = self.diffuse if own else None
        height = np.cos(np.radians(self.sun.zenith))
        if diffuse is None and beam is not None:
            diffuse = np.maximum(self.light - beam * np.maximum(height, 0), 0)
        elif beam is None and diffuse is not None:
            diffuse = np.minimum(diffuse, self.light)
            beam = (self.light - diffuse) / np.maximum(height, np.cos(np.radians(_LOWEST_SUN)))
        if beam is None or diffuse is None:
            return erbs["dni"], erbs["dhi"]
        missing = np.isnan(beam + diffuse)
        return np.where(missing, erbs["dni"], beam), np.where(missing, erbs["dhi"], diffuse)

    @cached_property
    def _own_split(self) -> tuple[np.ndarray, np.ndarray]:
        return self._split(own=True)

    def _behind_the_horizon(
        self, panel: Harvest, parts: dict[str, np.ndarray], lit: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """What is left of the beam and of the sky's light, from pvlib's `parts` of an open site."""
        horizon = panel.horizon_degrees
        assert horizon is not None and self.latitude is not None
        facing = self.facing(panel)
        year = sun_in_view(horizon, self.latitude, self.noon_hours, steps=lit.shape[1])
        sun = year[self.sun.day[:, 0] - 1][lit]
        sky = parts["poa_circumsolar"] * sun
        sky += parts["poa_isotropic"] * sky_in_view(horizon, panel.tilt_degrees or 0, facing)
        sky += parts.get("poa_horizon", 0) * band_in_view(horizon, facing)
        # Under cloud the band is negative, and hiding it must not add light.
        return parts["poa_direct"] * sun, np.clip(sky, 0, parts["poa_sky_diffuse"])

    def _on_plane(self, panel: Harvest, lit: np.ndarray) -> PlaneLight:
        """For the `lit` steps alone."""
        if not self.can_tilt:
            return PlaneLight.scattered(self.light[lit])
        import pvlib

        physical = panel.panel_model == "physical"
        beam, diffuse = self._own_split if physical else self._split(own=False)
        zenith = self.sun.zenith[lit]
        geometry = {
            "surface_tilt": panel.tilt_degrees or 0,
            "surface_azimuth": self.facing(panel),
            # Perez's sky is dark once the sun is down, as it may be in the middle of a lit step.
            "solar_zenith": np.minimum(zenith, 89.9) if physical else zenith,
            "solar_azimuth": self.sun.azimuth[lit],
        }
        above_the_air = pvlib.irradiance.get_extra_radiation(self.sun.day[:, :1])
        parts = pvlib.irradiance.get_total_irradiance(
            **geometry,
            dni=beam[lit],
            ghi=self.light[lit],
            dhi=diffuse[lit],
            dni_extra=np.broadcast_to(above_the_air, lit.shape)[lit],
            model="perez" if physical and panel.tilt_degrees else "haydavies",
            diffuse_components=panel.is_shaded,
        )
        direct, sky = parts["poa_direct"], parts["poa_sky_diffuse"]
        if panel.is_shaded:
            direct, sky = self._behind_the_horizon(panel, parts, lit)
        return PlaneLight(
            beam=direct,
            sky=np.nan_to_num(sky),
            ground=parts["poa_ground_diffuse"],
            incidence_degrees=pvlib.irradiance.aoi(**geometry),
        )

    def share_of_rating(self, panel: Harvest) -> np.ndarray:
        """The panel's power in each step, as a share of its rating and before its other losses."""
        if panel.panel_model == "ideal" and not panel.needs_the_sun:
            return self.light / RATED_IRRADIANCE
        lit = self.light > 0
        output = np.zeros_like(self.light)
        received = self._on_plane(panel, lit)
        if panel.panel_model == "ideal":
            output[lit] = received.total / RATED_IRRADIANCE
            return output
        assert self.air_celsius is not None
        tilt = (panel.tilt_degrees or 0) if self.horizontal else _UNKNOWN_TILT
        output[lit] = _physical_output(received, tilt, self.air_celsius[lit])
        return output

    @cached_property
    def _outputs(self) -> dict[tuple, np.ndarray]:
        return {}

    def output(self, panel: Harvest) -> np.ndarray:
        """`share_of_rating`, remembered for a few dozen aims. Callers must not change it."""
        aim = panel.panel_model, panel.tilt_degrees or 0, self.facing(panel), panel.horizon_degrees
        output = self._outputs.get(aim)
        if output is None:
            if len(self._outputs) >= _REMEMBERED_AIMS:
                self._outputs.clear()
            output = self._outputs[aim] = self.share_of_rating(panel)
        return output
