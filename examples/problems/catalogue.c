#include "problems/catalogue.h"

#include <string.h>

static const CatalogueEntry entries[] = {
    {"allen-cahn", allenCahnProblem, 100, 400, .held_out = false},
    {"hot-spot", hotSpotProblem, 100, 250, .held_out = false},
    {"hot-spot-steady", steadyHotSpotProblem, 64, 200, .held_out = false},
    {"akzo", akzoProblem, 200, 2000, .held_out = false},
    {"radiation", radiationProblem, 48, 96, .held_out = false},
    {"combustion-3d", combustionProblem, 20, 48, .held_out = false},
    {"smog", smogProblem, 32, 128, .needs_fi = true},
    {"cubic-front", cubicFrontProblem, 100, 400, .held_out = false},
    {"flame", flameProblem, 400, 4000, .held_out = false},
    {"spiral", spiralProblem, 100, 300, .held_out = false},
    {"oregonator", oregonatorProblem, 400, 4000, .held_out = false},
    {"epidemic", epidemicProblem, 64, 160, .held_out = false},
    {"competition-3d", competitionProblem, 20, 48, .held_out = true},
    {"enzyme", enzymeProblem, 48, 128, .held_out = true},
    {"photolysis", photolysisProblem, 48, 128, .held_out = true},
    {"calcium", calciumProblem, 48, 192, .held_out = true},
};

const CatalogueEntry* catalogueAt(int index) {
  return index >= 0 && index < (int)(sizeof entries / sizeof *entries) ? &entries[index] : NULL;
}

const CatalogueEntry* catalogueNamed(const char* name) {
  for (int index = 0; catalogueAt(index); ++index) {
    if (strcmp(entries[index].name, name) == 0) return &entries[index];
  }
  return NULL;
}
