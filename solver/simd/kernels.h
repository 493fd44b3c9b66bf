/* Every kernel, for one vector width. The includer defines LANES, TABLE and NAME. */
#include "simd/kernel_frame.h"
#include "simd/kernel_multipeakon.h"
#include "simd/kernel_spectrum.h"
#include "simd/kernel_stage.h"

const ch_simd TABLE = {
    .name = NAME,
    .lanes = LANES,
    .combine = combine,
    .conclude = conclude,
    .within = within,
    .mesh_gather = mesh_gather,
    .mesh_stage = mesh_stage,
    .mesh_euler = mesh_euler,
    .potential_gather = potential_gather,
    .potential_stage = potential_stage,
    .peakon_gather = peakon_gather,
    .peakon_spread = peakon_spread,
    .peakon_settle = peakon_settle,
    .mesh_frame = mesh_frame,
    .potential_frame = potential_frame,
    .peakon_frame = peakon_frame,
    .sturm = sturm,
};
