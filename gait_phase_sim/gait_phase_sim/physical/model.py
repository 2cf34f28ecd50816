"""The MuJoCo model: a body on two slides, one leg in the sagittal plane, and the floor."""

import math
from itertools import pairwise

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_sim.physical.wearer import Drive, Wearer

STEP_S = 0.002
SOLE_RADIUS_M = 0.02
_THIGH_SHARE, _SHANK_KG, _FOOT_KG = 0.08, 3.0, 1.1
_SLAB_M = 0.1


def _slab(start_m: Array, end_m: Array) -> str:
    slope_rad, (x_m, z_m) = math.atan2(end_m[1] - start_m[1], end_m[0] - start_m[0]), (start_m + end_m) / 2
    centre = f"{x_m + _SLAB_M * math.sin(slope_rad)} 0 {z_m - _SLAB_M * math.cos(slope_rad)}"
    size = f"{math.dist(start_m, end_m) / 2} 1 {_SLAB_M}"
    return f'<geom type="box" pos="{centre}" size="{size}" euler="0 {-slope_rad} 0" contype="1" conaffinity="1"/>'


def model_xml(wearer: Wearer, drive: Drive, floor_m: Array) -> str:
    """The joints are forward, up, hip, knee and ankle, with the signs of the commands."""
    thigh_kg, sole_m = _THIGH_SHARE * wearer.mass_kg, SOLE_RADIUS_M - wearer.ankle_height_m
    geared = f'armature="{drive.rotor_inertia_kg_m2}" frictionloss="{drive.friction_nm}" damping="0.1"'
    sole = f'type="sphere" size="{SOLE_RADIUS_M}" mass="0" contype="1"'
    sensors = "".join(f'<gyro site="{name}"/><accelerometer site="{name}"/>' for name in SEGMENTS)
    return f"""
<mujoco>
  <compiler angle="radian"/>
  <option timestep="{STEP_S}"/>
  <default>
    <geom contype="0" conaffinity="0" friction="0.9" solref="0.02 1" solimp="0.3 0.95 0.008"/>
    <joint solreflimit="0.006 1"/>
  </default>
  <worldbody>
    {"".join(_slab(*ends) for ends in pairwise(floor_m))}
    <body name="trunk">
      <joint type="slide" axis="1 0 0"/>
      <joint type="slide" axis="0 0 1"/>
      <geom size="0.1" mass="{wearer.mass_kg - thigh_kg - _SHANK_KG - _FOOT_KG}"/>
      <body name="thigh">
        <joint axis="0 -1 0"/>
        <geom type="capsule" size="0.06" fromto="0 0 0 0 0 {-0.8 * wearer.thigh_m}" mass="{thigh_kg}"/>
        <site name="thigh" pos="0.05 0 {-0.6 * wearer.thigh_m}"/>
        <body name="shank" pos="0 0 {-wearer.thigh_m}">
          <joint axis="0 1 0" range="-0.02 2.1" {geared}/>
          <geom type="capsule" size="0.04" fromto="0 0 0 0 0 {-0.8 * wearer.shank_m}" mass="{_SHANK_KG}"/>
          <site name="shank" pos="0.03 0 {-0.6 * wearer.shank_m}"/>
          <body name="foot" pos="0 0 {-wearer.shank_m}">
            <joint axis="0 -1 0" range="-0.52 0.52" {geared}/>
            <geom type="box" size="0.1 0.04 0.02" pos="0.04 0 {sole_m}" mass="{_FOOT_KG}"/>
            <geom name="heel" {sole} pos="{-wearer.heel_m} 0 {sole_m}"/>
            <geom name="toe" {sole} pos="{wearer.forefoot_m} 0 {sole_m}"/>
            <site name="shoe" pos="0.06 0 {sole_m + 0.04}"/>
            <site name="sole" type="box" size="0.4 0.1 0.2"/>
          </body>
        </body>
      </body>
    </body>
  </worldbody>
  <sensor>{sensors}<touch site="sole"/></sensor>
</mujoco>"""
