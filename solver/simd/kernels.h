/* Every kernel, for one vector width. The includer defines LANES, TABLE and NAME. */
#include "simd/kernel_moving_mesh.h"
#include "simd/kernel_multipeakon.h"
#include "simd/kernel_potential.h"
#include "simd/kernel_stepper.h"

const ch_simd TABLE = {
    .name = NAME,
    .lanes = LANES,
    .combine = combine,
    .conclude = conclude,
    .within = within,
    .mesh_gather = mesh_gather,
    .mesh_spread = mesh_spread,
    .mesh_observe = mesh_observe,
    .mesh_euler = mesh_euler,
    .potential_gather = potential_gather,
    .potential_spread = potential_spread,
    .peakon_gather = peakon_gather,
    .peakon_spread = peakon_spread,
};
