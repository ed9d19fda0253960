/* The entries come from a search for the least cost at equal error on small advection-diffusion-
 * reaction problems, under stability for advection and for an explicit reaction. The long ones give
 * second order exactly. */
#include "coupling_tables/chain.h"

#include "coupling_tables/lookup.h"

// clang-format off
static const long double abscissae[CHAIN_LINKS + 1] = {0, 0.4391L, 0.5352L, 0.856L, 0.9128L, 1};

/* The embedding matches ERK43's to second order, and sees a jump between any two stages. */
static const long double coupling[(CHAIN_LINKS + 2) * (CHAIN_LINKS + 1)] = {
    0,                        0,         0,         0,         0,                       0,
    0.4391L,                  0,         0,         0,         0,                       0,
    -0.03367L,                0.12977L,  0,         0,         0,                       0,
    0.0835L,                  -0.27575L, 0.51305L,  0,         0,                       0,
    0.02438L,                 -0.04058L, 0.03388L,  0.03912L,  0,                       0,
    0.00693749080209844832L,  0.01134L,  -0.03549L, 0.01791L,  0.08650250919790155168L, 0,
    -0.06706250919790155168L, 0.06434L,  0.06251L,  -0.00909L, 0.03650250919790155168L, 0};

/* Link i is forced by entry (i, j) times the change in link j, over h. */
static const long double momentum[CHAIN_LINKS][CHAIN_LINKS] = {
    {0},
    {-1.7711L},
    {-1.1459L, -0.2182L},
    {6.767L,   -0.5496L, -9.7779L},
    {0.2533L,  -0.4027L, -1.4751L, -1.91325698290399074284L}};
// clang-format on

int extstsChainTable(Table** table, Message* why) {
  const TableData data = {.stages = CHAIN_LINKS + 1,
                          .p = 1,
                          .nmat = 1,
                          .q = 1,
                          .c = abscissae,
                          .rows[PART_E] = coupling};
  TRY(extstsTableFromData(&data, MRISTEP_EXPLICIT, table, why));
  (*table)->is_chain = true;
  return ARK_SUCCESS;
}

/* So that a constant slope moves y as far as the time moves. */
sunrealtype extstsLinkLength(int link) {
  long double slope = 1;
  for (int j = 0; j < link; j++) slope += momentum[link][j] * (abscissae[j + 1] - abscissae[j]);
  return (sunrealtype)((abscissae[link + 1] - abscissae[link]) / slope);
}

sunrealtype extstsLinkWeight(int link, int stage) {
  return (sunrealtype)((stage > 0 ? momentum[link][stage - 1] : 0) - momentum[link][stage]);
}
