#include "support/vectors/kinds/survey.h"

#include <stdlib.h>

#include "support/vectors/gpu/gpu.h"
#include "support/vectors/host/threads.h"
#include "support/vectors/kinds/built_in.h"
#include "support/vectors/kinds/parts.h"

sunrealtype extstsMaxByNorm(N_Vector scratch, sunrealtype value) {
  N_VConst(value, scratch);
  N_VAbs(scratch, scratch); /* or a vector that caches its norms, as PETSc's does, asks nobody */
  return N_VMaxNorm(scratch);
}

bool extstsAllAgree(const Survey* survey, N_Vector scratch, bool claim) {
  sunrealtype objections = claim ? 0 : 1;
  if (survey->spread == SPREAD_SUMMED) N_VDotProdMultiAllReduce(1, scratch, &objections);
  if (survey->spread != SPREAD_UNKNOWN) return objections == 0;
  return extstsMaxByNorm(scratch, objections) == 0 && claim;
}

static const char* missingOperation(N_Vector v) {
  N_Vector_Ops ops = v->ops;
  const struct {
    bool present;
    const char* name;
  } needs[] = {{ops->nvclone, "N_VClone"},
               {ops->nvdestroy, "N_VDestroy"},
               {ops->nvlinearsum, "N_VLinearSum"},
               {ops->nvconst, "N_VConst"},
               {ops->nvdiv, "N_VDiv"},
               {ops->nvscale, "N_VScale"},
               {ops->nvabs, "N_VAbs"},
               {ops->nvinv, "N_VInv"},
               {ops->nvaddconst, "N_VAddConst"},
               {ops->nvmaxnorm, "N_VMaxNorm"},
               {ops->nvwrmsnorm, "N_VWrmsNorm"}};
  for (size_t i = 0; i < sizeof needs / sizeof needs[0]; i++) {
    if (!needs[i].present) return needs[i].name;
  }
  return NULL;
}

static int checkOperations(N_Vector y, Message* why) {
  const char* missing = missingOperation(y);
  if (missing) return extstsExplain(why, ARK_ILL_INPUT, "the vector y lacks %s", missing);
  for (int i = 0; i < extstsPartCount(y); i++) {
    missing = missingOperation(extstsPart(y, i));
    if (missing) return extstsExplain(why, ARK_ILL_INPUT, "part %d of y lacks %s", i, missing);
  }
  return ARK_SUCCESS;
}

/* 0 if v cannot tell. */
static int countProcesses(N_Vector v) {
  sunrealtype count = 1;
  if (!v->ops->nvdotprodmultiallreduce || N_VDotProdMultiAllReduce(1, v, &count)) return 0;
  return (int)count;
}

static bool isOnOneProcess(N_Vector v) { return countProcesses(v) <= 1; }

/* A plain ManyVector takes the local maximum of each part for the global one. */
static bool mayHoldItsParts(N_Vector v) {
  return extstsContainerKind(v) != CONTAINER_LOCAL || extstsHoldsThroughout(v, isOnOneProcess);
}

static bool isKnownToBeLocal(N_Vector v) { return extstsHasLocalId(v) && extstsHasBuiltInNorms(v); }

static bool isNoEmptyGpuPart(N_Vector v) { return !extstsHasGpuId(v) || extstsLocalLength(v) != 0; }

int extstsRequireOperations(const Survey* survey, Message* why) {
  if (!survey->has_empty_gpu_part) return ARK_SUCCESS;
  return extstsExplain(why, ARK_ILL_INPUT,
                       "SUNDIALS' operations crash on a GPU vector without entries, so that needs "
                       "this library's GPU kernels, blocks for fI, and no lender");
}

int extstsSurveyType(N_Vector y, Survey* survey, Message* why) {
  const int processes = countProcesses(y);
  *survey = (Survey){.spread = processes > 1 ? SPREAD_SUMMED : SPREAD_NONE,
                     .processes = processes > 1 ? processes : 1};
  extstsExplain(why, 0, "on another process, a part of y lacks an operation or is in a ManyVector");
  int code = checkOperations(y, why);
  if (!extstsHoldsThroughout(y, mayHoldItsParts)) {
    code = extstsExplain(why, ARK_ILL_INPUT,
                         "a ManyVector does not reduce over the processes that its parts are "
                         "spread over; use an MPIManyVector");
  }
  if (!extstsAllAgree(survey, y, code == ARK_SUCCESS)) return ARK_ILL_INPUT;
  if (processes == 0 && !extstsHoldsThroughout(y, isKnownToBeLocal))
    survey->spread = SPREAD_UNKNOWN;
  if (y->ops->nvgetlength) {
    survey->length = N_VGetLength(y);
    if (survey->length <= 0) return extstsExplain(why, ARK_ILL_INPUT, "y is empty");
  }
  const bool has_none = extstsHoldsThroughout(y, isNoEmptyGpuPart);
  const bool may_ask = survey->spread != SPREAD_UNKNOWN; /* without overwriting y */
  survey->has_empty_gpu_part = !(may_ask ? extstsAllAgree(survey, y, has_none) : has_none);
  return may_ask ? ARK_SUCCESS : extstsRequireOperations(survey, why);
}

static bool hasProduct(N_Vector v) { return v->ops->nvprod; }
static bool hasDot(N_Vector v) { return v->ops->nvdotprod; }
static bool hasOneNorm(N_Vector v) { return v->ops->nvl1norm; }
static bool isOffGpu(N_Vector v) { return !extstsHasGpuId(v); }
/* On a GPU only a scratch vector may be reduced; see health.h. */
static bool hasMinimum(N_Vector v) { return v->ops->nvmin && isOffGpu(v); }
static bool hasLocalNorms(N_Vector v) { return v->ops->nvwsqrsumlocal && v->ops->nvl1normlocal; }

/* Containers are checked here; their parts by whoever lends their arrays. */
static bool passesOnArithmetic(N_Vector v) {
  return extstsContainerKind(v) == NO_CONTAINER || extstsHasBuiltInArithmetic(v);
}

static bool passesOnNorms(N_Vector v) {
  return extstsContainerKind(v) == NO_CONTAINER || extstsHasBuiltInNorms(v);
}

static const Lender* lenderOf(N_Vector part, const Lender* lender) {
  if (lender && lender->count(part, lender->data) >= 0) return lender;
  return extstsHasArray(part) ? extstsBuiltInLender() : NULL;
}

static int countPieces(N_Vector v, const Lender* users) {
  int count = 0;
  for (int p = 0; p < extstsPartCount(v); p++) {
    const Lender* lender = lenderOf(extstsPart(v, p), users);
    if (!lender) return -1;
    count += lender->count(extstsPart(v, p), lender->data);
  }
  return count;
}

/* What this process sees of the arrays. */
typedef struct {
  bool on_host, on_device, lent_by_user, sound;
  bool plain_arithmetic, plain_norms;
  sunrealtype length;
} Findings;

static Piece lookAt(N_Vector part, const Lender* lender, int index, Findings* found) {
  Array array = {0};
  if (lender->lend(part, index, ACCESS_READ, &array, lender->data)) {
    found->sound = false;
    return (Piece){0};
  }
  found->sound &= array.length == 0 || (array.length > 0 && array.data);
  if (array.length > 0) *(array.on_device ? &found->on_device : &found->on_host) = true;
  found->length += (sunrealtype)array.length;
  const Piece piece = {.index = index,
                       .built_in = lender == extstsBuiltInLender(),
                       .length = array.length,
                       .threads = extstsUsefulThreads(array.threads, array.length),
                       .stream = array.stream};
  if (lender->take_back) {
    found->sound &= !lender->take_back(part, index, ACCESS_READ, &array, lender->data);
  }
  return piece;
}

static void listPieces(N_Vector clone, const Lender* users, Survey* survey, Findings* found) {
  for (int p = 0; p < extstsPartCount(clone); p++) {
    N_Vector part = extstsPart(clone, p);
    const Lender* lender = lenderOf(part, users);
    if (!lender) continue;
    if (lender == users) {
      found->lent_by_user = true;
      found->plain_norms &= lender->plain_norms;
    } else {
      found->plain_arithmetic &= extstsHasBuiltInArithmetic(part);
      found->plain_norms &= extstsHasBuiltInNorms(part);
    }
    for (int i = 0; i < lender->count(part, lender->data); i++) {
      Piece* piece = &survey->pieces[survey->piece_count++];
      *piece = lookAt(part, lender, i, found);
      piece->part = p;
    }
  }
}

static int surveyArrays(N_Vector clone, const Lender* lender, Survey* survey, Message* why) {
  const int count = countPieces(clone, lender);
  survey->piece_count = 0;
  survey->pieces = calloc(count > 0 ? (size_t)count : 1, sizeof(Piece));
  if (!extstsAllAgree(survey, clone, survey->pieces)) {
    return extstsExplain(why, ARK_MEM_FAIL, "out of memory");
  }
  Findings found = {.sound = true,
                    .plain_arithmetic = extstsHoldsThroughout(clone, passesOnArithmetic),
                    .plain_norms = extstsHoldsThroughout(clone, passesOnNorms)};
  if (survey->pieces && count >= 0) listPieces(clone, lender, survey, &found);
  if (!extstsAllAgree(survey, clone, found.sound)) {
    return extstsExplain(why, ARK_ILL_INPUT, "the lender failed, or lent no array");
  }
  if (!extstsAllAgree(survey, clone, !found.on_device || extstsIsGpuBuild())) {
    return extstsExplain(why, ARK_ILL_INPUT, "arrays on a device need a GPU build of this library");
  }
  survey->on_device = !extstsAllAgree(survey, clone, !found.on_device);
  survey->lent_by_user = !extstsAllAgree(survey, clone, !found.lent_by_user);
  survey->has_arrays =
      extstsAllAgree(survey, clone, count >= 0 && !(survey->on_device && found.on_host));
  survey->lent_by_user = survey->lent_by_user && survey->has_arrays;
  survey->is_bare_array = survey->has_arrays && !survey->on_device && survey->piece_count == 1 &&
                          survey->pieces[0].built_in && extstsContainerKind(clone) == NO_CONTAINER;
  survey->plain_arithmetic =
      extstsAllAgree(survey, clone, survey->has_arrays && found.plain_arithmetic);

  if (survey->spread == SPREAD_SUMMED) N_VDotProdMultiAllReduce(1, clone, &found.length);
  /* Too few entries may mean other processes that we cannot reach. */
  const sunrealtype length = (sunrealtype)survey->length;
  const bool all_seen = found.length >= length * (1 - 64 * SUN_UNIT_ROUNDOFF) &&
                        found.length <= length * (1 + 64 * SUN_UNIT_ROUNDOFF);
  /* Nor could a process without entries object through a norm. */
  const bool unreachable = survey->spread == SPREAD_UNKNOWN && clone->ops->nvgetcommunicator;
  survey->plain_norms = extstsAllAgree(
      survey, clone, survey->plain_arithmetic && found.plain_norms && all_seen && !unreachable);
  return ARK_SUCCESS;
}

int extstsSurveyClone(N_Vector clone, const Lender* lender, Survey* survey, Message* why) {
  const struct {
    bool* answer;
    bool (*test)(N_Vector);
  } questions[] = {{&survey->has_product, hasProduct},
                   {&survey->has_dot, hasDot},
                   {&survey->has_one_norm, hasOneNorm},
                   {&survey->has_minimum, hasMinimum},
                   {&survey->has_local_norms, hasLocalNorms},
                   {&survey->plain_memory, extstsHasBuiltInHostMemory}};
  for (size_t i = 0; i < sizeof questions / sizeof questions[0]; i++) {
    const bool holds = extstsHoldsThroughout(clone, questions[i].test);
    *questions[i].answer = extstsAllAgree(survey, clone, holds);
  }
  survey->has_gpu_parts = !extstsAllAgree(survey, clone, extstsHoldsThroughout(clone, isOffGpu));
  return surveyArrays(clone, lender, survey, why);
}
