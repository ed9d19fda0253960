#include "coupling_tables/list.h"

#define SQRT2 1.414213562373095048801688724209698079L
#define GAMMA (1 - SQRT2 / 2)
#define DELTA (SQRT2 / 4)
#define BETA 0.4358665215084589994160194511935568425L
#define THIRD (1.0L / 3)
#define VALUES(...) ((const long double[]){__VA_ARGS__})

// clang-format off

/* The ARK2 pair of Giraldo, Kelly and Constantinescu (2013). */
static const long double giraldo_c[] = {0, 2 * GAMMA, 1};
static const long double giraldo_explicit[] = {
    0,                   0,                   0,
    2 * GAMMA,           0,                   0,
    (3 - 2 * SQRT2) / 6, (3 + 2 * SQRT2) / 6, 0,
    DELTA,               DELTA,               GAMMA,
    (4 - SQRT2) / 8,     (4 - SQRT2) / 8,     DELTA};
static const long double giraldo_implicit[] = {
    0,               0,               0,
    GAMMA,           GAMMA,           0,
    DELTA,           DELTA,           GAMMA,
    DELTA,           DELTA,           GAMMA,
    (4 - SQRT2) / 8, (4 - SQRT2) / 8, DELTA};

/* The (2,2,2) pair of Ascher, Ruuth and Spiteri (1997), with SUNDIALS' embedding weights. */
static const long double ars_c[] = {0, GAMMA, 1};
static const long double ars_explicit[] = {
    0,          0,             0,
    GAMMA,      0,             0,
    -SQRT2 / 2, 1 + SQRT2 / 2, 0,
    -SQRT2 / 2, 1 + SQRT2 / 2, 0,
    0,          0.6L,          0.4L};
static const long double ars_implicit[] = {
    0, 0,         0,
    0, GAMMA,     0,
    0, 1 - GAMMA, GAMMA,
    0, 1 - GAMMA, GAMMA,
    0, 0.6L,      0.4L};

static const TableData tables[] = {
    {.names = {"EXTSTS_GIRALDO", "ARKODE_IMEX_MRI_GARK_GKC21", "ARKODE_IMEX_MRI_GARK_ARK2"},
     .stages = 3, .p = 1, .c = giraldo_c, .rows = {giraldo_explicit, giraldo_implicit}},

    /* Fekete, Conde and Shadid (2022). */
    {.names = {"EXTSTS_SSP32"},
     .stages = 3, .p = 1, .c = VALUES(0, 0.5L, 1),
     .rows[PART_E] = VALUES(0,        0,     0,
                            0.5L,     0,     0,
                            0.5L,     0.5L,  0,
                            THIRD,    THIRD, THIRD,
                            4.0L / 9, THIRD, 2.0L / 9)},

    /* Third order in fE and made of STS steps only, so diffusion damps all that fE adds to the short
     * waves. The free entries come from a search for the least cost at equal error with ROCK2.
     * d . c = 0.53: near enough to second order to allow long steps, yet it sees the coupling. */
    {.names = {"EXTSTS_ERK43"},
     .stages = 4, .p = 1, .c = VALUES(0, 0.15L, 0.5L, 0.8L),
     .rows[PART_E] = VALUES(0,              0,          0,              0,
                            0.15L,          0,          0,              0,
                            -5.0L / 18,     7.0L / 9,   0,              0,
                            1313.0L / 2700, -0.5L,      2197.0L / 2700, 0,
                            49.0L / 360,    8.0L / 63,  38.0L / 105,    0.375L,
                            -86.0L / 225,   29.0L / 63, 484.0L / 525,   0)},

    /* Kutta's 3/8 rule: fourth order in fE, and coupled to fD at third. The estimate is the slope
     * of a line through all four stages, with d . c = 0.45. */
    {.names = {"EXTSTS_KUTTA38"},
     .stages = 4, .p = 1, .c = VALUES(0, THIRD, 2 * THIRD, 1),
     .rows[PART_E] = VALUES(0,      0,      0,      0,
                            THIRD,  0,      0,      0,
                            -THIRD, 1,      0,      0,
                            1,      -1,     1,      0,
                            0.125L, 0.375L, 0.375L, 0.125L,
                            0.17L,  0.39L,  0.36L,  0.08L)},

    /* The midpoint, Heun and Ralston rules, each with Euler's as the embedding. */
    {.names = {"EXTSTS_MIDPOINT", "ARKODE_MRI_GARK_ERK22a"},
     .stages = 2, .p = 1, .c = VALUES(0, 0.5L),
     .rows[PART_E] = VALUES(0, 0,   0.5L, 0,   0, 1,   1, 0)},
    {.names = {"ARKODE_MRI_GARK_ERK22b"},
     .stages = 2, .p = 1, .c = VALUES(0, 1),
     .rows[PART_E] = VALUES(0, 0,   1, 0,   0.5L, 0.5L,   1, 0)},
    {.names = {"ARKODE_MRI_GARK_RALSTON2"},
     .stages = 2, .p = 1, .c = VALUES(0, 2 * THIRD),
     .rows[PART_E] = VALUES(0, 0,   2 * THIRD, 0,   0.25L, 0.75L,   1, 0)},

    {.names = {"ARKODE_MRI_GARK_EXP_GKC21"},
     .stages = 3, .p = 1, .c = giraldo_c, .rows[PART_E] = giraldo_explicit},
    {.names = {"ARKODE_IMEX_MRI_GARK_ARS222", "ARKODE_IMEX_MRI_GARK_ASCHER_ARK2"},
     .stages = 3, .p = 1, .c = ars_c, .rows = {ars_explicit, ars_implicit}},
    {.names = {"ARKODE_MRI_GARK_EXP_ARS222"},
     .stages = 3, .p = 1, .c = ars_c, .rows[PART_E] = ars_explicit},

    /* Third order in fE and fI together, with three solves of one diagonal, and R(infinity) = 0. fE
     * acts through the STS steps only, as in ERK43, which takes a first step without a solve. The
     * free entries come from a search for the least error on small linear systems, under joint
     * stability. d . c = 0.54. The estimate sees a jump anywhere in the step, and stays bounded
     * as fI grows stiffer, or it would magnify what the last step's solve left unconverged. */
    {.names = {"EXTSTS_IMEX43"},
     .stages = 9, .q = 2, .p = 1, .nmat = 1,
     .c = VALUES(0, 0.24L, 0.36L, 0.36L, 0.77L, 0.77L, 1, 1, 1),
     .rows[PART_E] = VALUES(
         0, 0, 0, 0, 0, 0, 0, 0, 0,
         0.24L, 0, 0, 0, 0, 0, 0, 0, 0,
         -0.118475849983014820174L, 0.238475849983014820174L, 0, 0, 0, 0, 0, 0, 0,
         0, 0, 0, 0, 0, 0, 0, 0, 0,
         -0.384709777937963080339L, 0.16L, 0, 0.634709777937963080339L, 0, 0, 0, 0, 0,
         0, 0, 0, 0, 0, 0, 0, 0, 0,
         0.302065688113717771197L, 0.147998688506070732965L, 0, -0.755610148054121723243L, 0,
             0.535545771434333219081L, 0, 0, 0,
         0, 0, 0, 0, 0, 0, 0, 0, 0,
         0, 0, 0, 0, 0, 0, 0, 0, 0,
         -0.025L, 0, 0, -0.015L, 0, -0.025L, 0, 0.065L, 0),
     .rows[PART_I] = VALUES(
         0, 0, 0, 0, 0, 0, 0, 0, 0,
         0.24L, 0, 0, 0, 0, 0, 0, 0, 0,
         0.12L, 0, 0, 0, 0, 0, 0, 0, 0,
         -0.158983899988676546783L, 0, 0, 0.158983899988676546783L, 0, 0, 0, 0, 0,
         -0.391327547406627133054L, 0, 0, 0.801327547406627133054L, 0, 0, 0, 0, 0,
         0.241016100011323453217L, 0, 0, -0.4L, 0, 0.158983899988676546783L, 0, 0, 0,
         0.03252714072821511326L, 0, 0, 0.14747285927178488674L, 0, 0.05L, 0, 0, 0,
         -0.003394480014508531493L, 0, 0, -0.11L, 0, -0.045589419974168015289L, 0,
             0.158983899988676546783L, 0,
         0, 0, 0, 0, 0, 0, 0, 0, 0,
         -0.03L, 0, 0, -0.017042805032825288428L, 0, 0.002042805032825288428L, 0, 0.045L, 0)},

    /* Sandu (2019), with ARKODE's embeddings. */
    {.names = {"ARKODE_MRI_GARK_IRK21a"},
     .stages = 2, .p = 1, .c = VALUES(0, 1),
     .rows[PART_I] = VALUES(0, 0,   0.5L, 0.5L,   0.5L, 0.5L,   0, 1)},
    {.names = {"ARKODE_MRI_GARK_ESDIRK34a"},
     .stages = 8, .q = 3, .p = 2, .nmat = 1,
     .c = VALUES(0, THIRD, THIRD, 2 * THIRD, 2 * THIRD, 1, 1, 1),
     .rows[PART_I] = VALUES(
         0, 0, 0, 0, 0, 0, 0, 0,
         THIRD, 0, 0, 0, 0, 0, 0, 0,
         -BETA, 0, BETA, 0, 0, 0, 0, 0,
         -0.30457906119445049704248376553808849L, 0, 0.63791239452778383037581709887142182L, 0,
             0, 0, 0, 0,
         0.21169131056402666016765364893640049L, 0, -0.64755783207248565958367310012995733L, 0,
             BETA, 0, 0, 0,
         0.44542093880554950295751623446191151L, 0, 0.88137848056161982803989490364564919L, 0,
             -0.99346608603383599766407780477422737L, 0, 0, 0,
         -BETA, 0, 0, 0, 0, 0, BETA, 0,
         0, 0, 0, 0, 0, 0, 0, 0,
         0.24538319991175243724556807811045859L, 0, 0.42042150330440445630734649894739881L, 0,
             -1.57699260634406622435139723222617339L, 0, 0.91118790312790933079848265516831599L, 0)},
};

// clang-format on

const TableData* extstsTableDataAt(int index) {
  return index >= 0 && index < (int)(sizeof tables / sizeof *tables) ? &tables[index] : NULL;
}
