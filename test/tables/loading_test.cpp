// Names, the construction from Butcher tables, users' own tables and every refusal.
#include <set>

#include "cases.hpp"

namespace tables {
namespace {

using Butcher = Owned<ARKodeButcherTable, ARKodeButcherTable_Free>;

Butcher butcher(Values c, Values a, Values b, Values d = {}) {
  return ARKodeButcherTable_Create(static_cast<int>(c.size()), 2, d.empty() ? 0 : 1, c.data(),
                                   a.data(), b.data(), d.empty() ? nullptr : d.data());
}

Butcher heun() { return butcher({0, 1}, {0, 0, 1, 0}, {0.5, 0.5}, {1, 0}); }
Butcher trapezoid() { return butcher({0, 1}, {0, 0, 0.5, 0.5}, {0.5, 0.5}, {0, 1}); }

void expectMention(const std::string& text, const std::string& words) {
  EXPECT_TRUE(mentions(text, words));
}

// Compares the first rows of one part with values given row by row.
void expectRows(sunrealtype*** part, const std::vector<std::vector<long double>>& rows) {
  for (size_t i = 0; i < rows.size(); i++) {
    for (size_t j = 0; j < rows[i].size(); j++) {
      EXPECT_LE(std::abs(part[0][i][j] - rows[i][j]), 4 * kEps) << "entry " << i << ", " << j;
    }
  }
}

void expectSame(MRIStepCoupling ours, MRIStepCoupling theirs, bool embedding_too) {
  ASSERT_TRUE(ours && theirs);
  ASSERT_GE(ours->stages, theirs->stages - (MRISTEP_IS_ADAPTIVE ? 0 : 1));
  ASSERT_TRUE(!ours->W == !theirs->W && !ours->G == !theirs->G && ours->q == theirs->q);
  const int s = std::min(ours->stages, theirs->stages);
  const double tolerance = 8 * kRounding;  // some of ARKODE's are rounded to double
  const bool embeds = embedding_too && theirs->p > 0;
  ASSERT_TRUE(!embeds || (ours->stages == theirs->stages && ours->p == theirs->p));
  for (int j = 0; j < s; j++) {
    EXPECT_NEAR(ours->c[j], theirs->c[j], tolerance);
    for (int i = 0; i < s + embeds; i++) {
      for (auto part : {&MRIStepCouplingMem::W, &MRIStepCouplingMem::G}) {
        if (!(ours->*part)) continue;
        EXPECT_NEAR((ours->*part)[0][i][j], (theirs->*part)[0][i][j], tolerance) << i << ", " << j;
      }
    }
  }
}

void expectEqualsBuiltIn(const char* name, bool embedding_too = true) {
  SCOPED_TRACE(name);
  const Coupling theirs = MRIStepCoupling_LoadTableByName(name);
  const auto type = !theirs->G ? MRISTEP_EXPLICIT : theirs->W ? MRISTEP_IMEX : MRISTEP_IMPLICIT;
  expectSame(Case{name, type}.coupling(), theirs, embedding_too);
}

TEST(Names, GiraldoIsThePapersPaddedTable) {
  const long double root = std::sqrt(2.0L);
  const long double g = 1 - root / 2;
  const long double d = root / 4;
  const long double a = (3 + 2 * root) / 6;
  const Coupling m = Case{"EXTSTS_GIRALDO", MRISTEP_IMEX}.coupling();
  ASSERT_EQ(m->stages, 6);
  expectRows(
      m->W,
      {{0}, {2 * g}, {0, 0}, {1 - a - 2 * g, 0, a}, {0, 0, 0, 0}, {d - 1 + a, 0, d - a, 0, g}});
  expectRows(m->G,
             {{0}, {2 * g}, {-g, 0, g}, {-g, 0, 1 - g}, {d, 0, d - 1, 0, g}, {0, 0, 0, 0, 0, 0}});
  EXPECT_EQ((Case{"EXTSTS_GIRALDO", MRISTEP_EXPLICIT}.coupling()->stages), 4);
}

TEST(Names, OursEqualARKodesOfTheSameName) {
  expectEqualsBuiltIn("ARKODE_MRI_GARK_ESDIRK34a");
  expectEqualsBuiltIn("ARKODE_MRI_GARK_IRK21a");
#if EXTSTS_SUNDIALS_AT_LEAST(7, 1)
  expectEqualsBuiltIn("ARKODE_MRI_GARK_ERK22a");
  expectEqualsBuiltIn("ARKODE_MRI_GARK_ERK22b");
  expectEqualsBuiltIn("ARKODE_MRI_GARK_RALSTON2");
#endif
#if EXTSTS_SUNDIALS_AT_LEAST(7, 9)
  expectEqualsBuiltIn("ARKODE_IMEX_MRI_GARK_GKC21");
  expectEqualsBuiltIn("ARKODE_MRI_GARK_EXP_GKC21");
  expectEqualsBuiltIn("ARKODE_IMEX_MRI_GARK_ARS222", false);
  expectEqualsBuiltIn("ARKODE_MRI_GARK_EXP_ARS222", false);
#endif
}

TEST(Names, ShippedTablesHaveEmbeddingsOnEveryRelease) {
  for (const Case& c : std::vector<Case>{{"EXTSTS_GIRALDO", MRISTEP_IMPLICIT},
                                         {"EXTSTS_SSP32", MRISTEP_EXPLICIT},
                                         {"EXTSTS_MIDPOINT", MRISTEP_EXPLICIT},
                                         {"ARKODE_IMEX_MRI_GARK_GKC21", MRISTEP_IMEX},
                                         {"ARKODE_IMEX_MRI_GARK_ARK2", MRISTEP_IMEX},
                                         {"ARKODE_IMEX_MRI_GARK_ARS222", MRISTEP_IMEX},
                                         {"ARKODE_IMEX_MRI_GARK_ASCHER_ARK2", MRISTEP_IMEX},
                                         {"ARKODE_MRI_GARK_EXP_GKC21", MRISTEP_EXPLICIT},
                                         {"ARKODE_MRI_GARK_EXP_ARS222", MRISTEP_EXPLICIT},
                                         {"ARKODE_MRI_GARK_ERK22a", MRISTEP_EXPLICIT},
                                         {"ARKODE_MRI_GARK_ESDIRK34a", MRISTEP_IMPLICIT}}) {
    EXPECT_GT(extstsTableEmbeddingOrder(c.table()), 0) << c.name;
  }
}

TEST(Names, ListIsSilentAndHoldsEveryMriTableOnce) {
  std::vector<Case> cases;
  EXPECT_EQ(stderrOf([&] { cases = everyTable(); }), "");
  std::set<std::pair<std::string, int>> distinct;
  std::set<std::string> mri_names;
  for (const Case& c : cases) {
    distinct.insert({c.name, c.type});
    const auto has = [&](const char* word) { return c.name.find(word) != std::string::npos; };
    if (has("_MRI_") || has("_MIS_") || has("_MERK")) mri_names.insert(c.name);
  }
  EXPECT_EQ(distinct.size(), cases.size());
  // Beyond ARKODE's own are the two names of 7.8, and what we bring to older releases.
  const int extra = EXTSTS_SUNDIALS_AT_LEAST(7, 8) ? 2 : EXTSTS_SUNDIALS_AT_LEAST(7, 1) ? 6 : 9;
  EXPECT_EQ(mri_names.size(), ARKODE_MAX_MRI_NUM - ARKODE_MIN_MRI_NUM + 1U + extra);
  EXPECT_EQ(ExtSTSCoupling_Name(-1, MRISTEP_IMEX), nullptr);
}

TEST(Names, ButcherNamesLoadTheTablesThatARKodeMeans) {
  for (const char* name : {"ARKODE_BOGACKI_SHAMPINE_4_2_3", "ARKODE_KNOTH_WOLKE_3_3"}) {
    const Butcher erk = ARKodeButcherTable_LoadERKByName(name);
    expectSame(Case{name, MRISTEP_EXPLICIT}.coupling(),
               Coupling(ExtSTSCoupling_FromButcher(erk, nullptr)), true);
  }
#if EXTSTS_SUNDIALS_AT_LEAST(6, 7)
  const Coupling giraldo = Case{"EXTSTS_GIRALDO", MRISTEP_IMEX}.coupling();
  for (const char* name : {"ARKODE_ARK2_ERK_3_1_2", "ARKODE_ARK2_DIRK_3_1_2",
                           "ARKODE_ARK2_ERK_3_1_2+ARKODE_ARK2_DIRK_3_1_2"}) {
    expectSame(Case{name, MRISTEP_IMEX}.coupling(), giraldo, true);
  }
#endif
}

std::string refusalOf(const char* name, MRISTEP_METHOD_TYPE type) {
  return stderrOf([&] { EXPECT_EQ(ExtSTSCoupling_LoadByName(name, type), nullptr); });
}

TEST(Names, AnUnknownNameListsTheValidOnes) {
  for (auto type : {MRISTEP_EXPLICIT, MRISTEP_IMPLICIT, MRISTEP_IMEX}) {
    const std::string text = refusalOf("GIRALDO", type);
    expectMention(text, "unknown table \"GIRALDO\"");
    for (int i = 0; const char* name = ExtSTSCoupling_Name(i, type); i++) expectMention(text, name);
    EXPECT_EQ(text.find("EXTSTS_SSP32") != std::string::npos, type == MRISTEP_EXPLICIT);
    EXPECT_EQ(text.find('\n'), text.size() - 1) << "ARKODE printed too";
  }
  for (const char* name : {"", "+", "ARKODE_HEUN_EULER_2_1_2+", "ARKODE_ERK_NONE", "ARKODE_HEUN"}) {
    expectMention(refusalOf(name, MRISTEP_EXPLICIT), "unknown table");
  }
}

TEST(Names, AKnownNameIsRefusedWithItsReason) {
  expectMention(refusalOf("EXTSTS_SSP32", MRISTEP_IMEX), "no implicit part");
  expectMention(refusalOf("ARKODE_MIS_KW3", MRISTEP_IMPLICIT), "no implicit part");
  expectMention(refusalOf("ARKODE_TRBDF2_3_3_2", MRISTEP_IMEX), "no explicit part");
  expectMention(refusalOf("ARKODE_ARK324L2SA_ERK_4_2_3", MRISTEP_IMEX), "not sorted");
  expectMention(refusalOf("ARKODE_HEUN_EULER_2_1_2+ARKODE_SDIRK_2_1_2", MRISTEP_IMEX), "unequal");
  expectMention(refusalOf(nullptr, MRISTEP_IMEX), "NULL");
  expectMention(refusalOf("EXTSTS_GIRALDO", static_cast<MRISTEP_METHOD_TYPE>(3)), "type 3");
}

TEST(Construction, PadsAnSdirkWhoseFirstAbscissaIsPositive) {
  const Butcher sdirk = butcher({0.25, 0.75}, {0.25, 0, 0.5, 0.25}, {0.5, 0.5});
  const Coupling m = ExtSTSCoupling_FromButcher(nullptr, sdirk);
  ASSERT_EQ(m->stages, 6);
  EXPECT_EQ(Values(m->c, m->c + 6), (Values{0, 0.25, 0.25, 0.75, 0.75, 1}));
  expectRows(m->G, {{0},
                    {0.25, 0},
                    {-0.25, 0, 0.25},
                    {0, 0, 0.5, 0},
                    {0, 0, -0.25, 0, 0.25},
                    {0, 0, 0, 0, 0.25, 0}});
}

TEST(Construction, AddsNothingToAStifflyAccurateTable) {
  const Butcher padded = butcher({0, 0.5, 1}, {0, 0, 0, 0.5, 0, 0, 0, 1, 0}, {0, 1, 0}, {1, 0, 0});
  expectSame(Coupling(ExtSTSCoupling_FromButcher(padded, nullptr)),
             Case{"EXTSTS_MIDPOINT", MRISTEP_EXPLICIT}.coupling(), true);
}

TEST(Construction, AnEmbeddingThatMissesAPartDoesNotCount) {
  const Butcher blind = butcher({0, 1}, {0, 0, 1, 0}, {0.5, 0.5}, {0.5, 0.5});
  for (auto type : {MRISTEP_EXPLICIT, MRISTEP_IMPLICIT, MRISTEP_IMEX}) {
    Table* table = nullptr;
    Message why;
    ASSERT_EQ(extstsTableFromButcher(blind, trapezoid(), type, &table, &why), ARK_SUCCESS);
    EXPECT_EQ(extstsTableEmbeddingOrder(table), type == MRISTEP_IMPLICIT ? 1 : 0);
    extstsTableFree(table);
  }
}

void expectRefused(const Butcher& e, const Butcher& i, const char* reason) {
  expectMention(stderrOf([&] { EXPECT_EQ(ExtSTSCoupling_FromButcher(e, i), nullptr); }), reason);
}

TEST(Construction, RefusesWithTheReason) {
  expectRefused({}, {}, "NULL");
  expectRefused(butcher({0, 1, 0.5}, {0, 0, 0, 1, 0, 0, 0.25, 0.25, 0}, {0.25, 0.25, 0.5}), {},
                "not sorted");
  expectRefused(butcher({0, 0.5}, {0, 0, 0.5, 0}, {0, 1}), trapezoid(), "unequal");
  expectRefused(heun(), butcher({0.5}, {0.5}, {1}), "unequal");
  expectRefused(butcher({0, 2}, {0, 0, 2, 0}, {0.75, 0.25}), {}, "outside [0, 1]");
  expectRefused(butcher({0, 1}, {0, 0, 0.75, 0}, {0.5, 0.5}), {}, "row sum");
  expectRefused(butcher({0}, {0}, {1}), {}, "explicit part is not of second order");
  expectRefused(heun(), butcher({0, 1}, {0, 0, 0, 1}, {0, 1}),
                "implicit part is not of second order");
  expectRefused(butcher({0, 1}, {0, 0, 1, 0}, {1, 0.5}), {}, "table is not of first order");
  expectRefused(butcher({0, 1}, {0, 0, 1, 0}, {0.5, 0.5}, {1, 1}), {},
                "embedding is not of first order");
  expectRefused(trapezoid(), {}, "not explicit");
  expectRefused({}, butcher({0, 1}, {0.5, -0.5, 0.5, 0.5}, {0.5, 0.5}), "not diagonally implicit");
  expectRefused(butcher({0, 1}, {0, 0, NAN, 0}, {0.5, 0.5}), {}, "not finite");
  expectRefused(butcher({0, INFINITY}, {0, 0, 1, 0}, {0.5, 0.5}), {}, "not finite");
  expectRefused(butcher(Values(100), Values(10000), Values(100)), {}, "100 stages");
}

void expectRefused(const Case& c, const std::function<void(MRIStepCoupling)>& spoil,
                   const char* reason) {
  const Coupling coupling = c.coupling();
  const MRIStepCouplingMem sound = *coupling;
  spoil(coupling);
  Table* table = nullptr;
  Message why = {""};
  EXPECT_EQ(extstsTableFromCoupling(coupling, c.type, &table, &why), ARK_INVALID_TABLE);
  EXPECT_EQ(table, nullptr);
  expectMention(why.text, reason);
  *coupling = sound;  // so that it is freed with its true sizes
}

TEST(OwnCoupling, IsRefusedWithTheReason) {
  const Case c = {"EXTSTS_GIRALDO", MRISTEP_IMEX};
  using M = MRIStepCoupling;
  expectRefused(
      c, [](M m) { m->c = nullptr; }, "NULL");
  expectRefused(
      c, [](M m) { m->nmat = 9; }, "nmat is 9");
  expectRefused(
      c, [](M m) { m->stages = 1; }, "1 stages");
  expectRefused(
      c, [](M m) { m->G = nullptr; }, "no implicit part");
  expectRefused(
      c, [](M m) { m->q = 0; }, "q = 0");
  expectRefused(
      c, [](M m) { m->c[2] = NAN; }, "not finite");
  expectRefused(
      c, [](M m) { m->c[5] = 2; }, "from 0 to 1");
  expectRefused(
      c, [](M m) { m->c[2] = 0.25; }, "not sorted");
  expectRefused(
      c, [](M m) { m->G[0][3][0] = INFINITY; }, "not finite");
  expectRefused(
      c, [](M m) { m->W[0][3][0] += 0.125; }, "row sum of row 3");
  expectRefused(
      c, [](M m) { m->W[0][2][0] = -1, m->W[0][2][2] = 1; }, "not explicit");
  expectRefused(
      c, [](M m) { m->G[0][2][0] -= 1, m->G[0][2][3] = 1; }, "not diagonally implicit");
  expectRefused(
      c, [](M m) { m->G[0][1][0] -= 1, m->G[0][1][1] = 1; }, "not solve-decoupled");
  expectRefused(
      c, [](M m) { m->W[0][5][0] -= 1, m->W[0][5][2] += 1; }, "not of second order");
#if MRISTEP_IS_ADAPTIVE
  expectRefused(
      c, [](M m) { m->W[0][6][0] += 1; }, "(the embedding)");
  const Case merk = {"ARKODE_MERK32", MRISTEP_EXPLICIT};
  expectRefused(
      merk, [](M m) { m->ngroup = 9; }, "groups");
  expectRefused(
      merk, [](M m) { m->group[0][0] = 7; }, "lists stage 7");
  expectRefused(
      merk, [](M m) { m->group[1][1] = -1; }, "stage 4 0 times");
  expectRefused(
      merk, [](M m) { std::swap(m->group[1][0], m->group[1][1]); }, "do not increase");
  expectRefused(
      merk, [](M m) { std::swap(m->group[0], m->group[1]); }, "no earlier MERK group");
  const Case sr = {"ARKODE_IMEX_MRI_SR21", MRISTEP_IMEX};
  expectRefused(
      sr, [](M m) { m->c[1] = 0; }, "must be positive");
  expectRefused(
      sr, [](M m) { m->G[0][2][0] += 1; }, "row sum");
#endif
}

#if MRISTEP_IS_ADAPTIVE
// SUNDIALS 7.9's ARS222 tables are like this.
TEST(OwnCoupling, AnEmbeddingMayUseTheLastStagesFE) {
  const Coupling coupling = Case{"EXTSTS_MIDPOINT", MRISTEP_EXPLICIT}.coupling();
  coupling->W[0][3][0] = -0.5;
  coupling->W[0][3][2] = 1;
  const Real h = 0.25, middle = 1 - h / 2, end = 1 - h * middle;
  Simulation run({linear(0), linear(-1)}, {1});
  ASSERT_OK(ExtSTS_SetCoupling(run.mem, coupling));
  ASSERT_OK(ExtSTSStepper_SetErrorControl(run.stepper, SUNFALSE));
  ASSERT_OK(ExtSTS_SetTolerances(run.mem, 0.1, 1));
  ASSERT_OK(ExtSTS_SetInitStep(run.mem, h));
  ASSERT_OK(run.evolve(1, ARK_ONE_STEP));
  EXPECT_NEAR(run.first(), end, 10 * kEps);
  ASSERT_OK(ExtSTS_GetEstLocalErrors(run.mem, run.y));
  EXPECT_NEAR(run.first(), h * (end - middle), 10 * kEps);
}
#endif

// y' = -y - 2 y - 3 y, as far as the case has the terms.
Terms decay(const Case& c) {
  return {linear(-1), c.hasE() ? linear(-2) : Term(), c.hasI() ? linear(-3) : Term()};
}

TEST(OwnTables, RunInTheIntegrator) {
  const Butcher e = heun();
  const Butcher i = trapezoid();
  const Coupling coupling = ExtSTSCoupling_FromButcher(e, i);
  for (auto type : {MRISTEP_EXPLICIT, MRISTEP_IMPLICIT, MRISTEP_IMEX}) {
    const Case c = {"", type};
    const double expected = std::exp(-1.0 - 2 * c.hasE() - 3 * c.hasI());
    for (const bool as_butcher : {true, false}) {
      Simulation run(decay(c), {1});
      ASSERT_OK(as_butcher ? ExtSTS_SetButcherTables(run.mem, e, i)
                           : ExtSTS_SetCoupling(run.mem, coupling));
      ASSERT_OK(ExtSTS_SetFixedStep(run.mem, as_butcher ? 0 : 1.0 / 256));
      ASSERT_GE(run.evolveToStop(1), 0);
      EXPECT_NEAR(run.first() / expected, 1, 1e-3);  // 10 rtol; (6 h)^2 = 5e-4
    }
  }
}

TEST(OwnTables, ThatDoNotFitAreRefusedByTheIntegrator) {
  const Simulation run(decay({"", MRISTEP_IMEX}), {1});
  const Coupling half = Case{"EXTSTS_GIRALDO", MRISTEP_IMPLICIT}.coupling();
  expectMention(stderrOf([&] { EXPECT_EQ(ExtSTS_SetCoupling(run.mem, half), ARK_INVALID_TABLE); }),
                "no explicit part");
  expectMention(stderrOf([&] {
                  EXPECT_EQ(ExtSTS_SetButcherTables(run.mem, heun(), nullptr), ARK_INVALID_TABLE);
                }),
                "no implicit part");
}

}  // namespace
}  // namespace tables
