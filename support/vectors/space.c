#include "support/vectors/space.h"

#include <stdlib.h>
#include <string.h>
#include <tgmath.h>

#include "support/vectors/gpu/gpu.h"
#include "support/vectors/gpu/health.h"
#include "support/vectors/kinds/parts.h"

static const char* const GPU_TROUBLE = "the GPU has failed";

const char* extstsKernelRequestAt(int index) {
  static const char* const names[] = {"auto", "nvector", "fused", "portable",
                                      "avx2", "avx512",  "gpu"};
  return index >= 0 && index < (int)(sizeof names / sizeof names[0]) ? names[index] : NULL;
}

/* The name is NULL if that kernel cannot run. One that is asked for by name takes the user's word
 * that the vector's arithmetic is the plain one. */
static Kernel chooseKernel(const Survey* survey, const char* request) {
  static const char* const host_names[] = {"portable", "avx2", "avx512"};
  static const HostLoops* const loops[ISA_COUNT] = {ISA_VARIANTS(extstsHostLoops)};
  const Isa best = bestIsa();
  const bool automatic = !strcmp(request, "auto");
  const bool any_fused = automatic || !strcmp(request, "fused");
  if (!strcmp(request, "nvector") || (automatic && !survey->plain_arithmetic)) {
    return (Kernel){"nvector", false, loops[best], best}; /* which norms may still use */
  }
  if (!survey->has_arrays) return (Kernel){0};
  if (survey->on_device) {
    return any_fused || !strcmp(request, "gpu") ? (Kernel){"gpu", .fused = true} : (Kernel){0};
  }
  for (int isa = 0; isa < ISA_COUNT; isa++) {
    const bool wanted = any_fused ? isa == (int)best : !strcmp(request, host_names[isa]);
    if (wanted && isaRunsHere((Isa)isa))
      return (Kernel){host_names[isa], true, loops[isa], (Isa)isa};
  }
  return (Kernel){0};
}

static int refuseKernel(const char* request, Message* why) {
  return extstsExplain(why, ARK_ILL_INPUT,
                       "the kernel \"%s\" cannot run on this vector and processor; \"auto\" always "
                       "can",
                       request);
}

/* It must not depend on the kernel where processes could differ in that. */
static int scratchNeeded(const Survey* survey, const Kernel* kernel) {
  const bool self_contained = survey->spread == SPREAD_NONE && survey->plain_norms && kernel->fused;
  if (self_contained) return 0;
  return survey->has_product && survey->has_dot && survey->length > 0 ? 1 : 2;
}

static bool provide(Space* space, int scratch, int reserved) {
  int held = 0;
  while (held < 2 && space->scratch[held]) held++;
  const int count = reserved + (scratch > held ? scratch : held);
  if (count <= space->provided && scratch <= held) return true;
  bool grown = extstsPoolGrow(&space->pool, extstsModel(space), count);
  sunrealtype failures = grown ? 0 : 1;
  extstsSumOverProcesses(space, 1, &failures);
  if (failures > 0) return false;
  if (count > space->provided) space->provided = count;
  for (; held < scratch; held++) space->scratch[held] = extstsTake(&space->pool);
  return true;
}

bool extstsReserve(Space* space, int count) {
  if (count <= space->reserved) return true;
  if (!provide(space, 0, count)) return false;
  space->reserved = count;
  return true;
}

int extstsSetKernel(Space* space, const char* request, Message* why) {
  const Kernel kernel = chooseKernel(&space->survey, request);
  if (!kernel.name) return refuseKernel(request, why);
  if (!kernel.fused || !space->survey.plain_norms || space->survey.lent_by_user)
    TRY(extstsRequireOperations(&space->survey, why));
  if (!provide(space, scratchNeeded(&space->survey, &kernel), space->reserved)) {
    return extstsExplain(why, ARK_MEM_FAIL, "out of memory");
  }
  space->kernel = kernel;
  space->kernel_request = request;
  if (!extstsMeasuresOnArrays(space)) extstsCheckDevice(space); /* the first reduction */
  return ARK_SUCCESS;
}

static int adoptSurvey(Space* space, N_Vector clone, const Lender* lender, Message* why) {
  const Survey before = space->survey;
  if (!before.has_empty_gpu_part) N_VConst(0, clone); /* some vectors allocate at their first use */
  int code = extstsSurveyClone(clone, lender, &space->survey, why);
  if (code == ARK_SUCCESS) {
    const bool runs = chooseKernel(&space->survey, space->kernel_request).name;
    if (!extstsAllAgree(&space->survey, clone, runs))
      code = refuseKernel(space->kernel_request, why);
  }
  if (code == ARK_SUCCESS && space->survey.on_device &&
      !extstsAllAgree(&space->survey, clone,
                      extstsOpenQueue(&space->queue, space->survey.length))) {
    code = extstsExplain(why, ARK_MEM_FAIL, "out of memory");
  }
  if (code == ARK_SUCCESS && space->pool.count > 0) {
    code = extstsSetKernel(space, space->kernel_request, why);
  }
  free(code == ARK_SUCCESS ? before.pieces : space->survey.pieces);
  if (code != ARK_SUCCESS) {
    space->survey = before;
    return code;
  }
  space->lender = lender ? *lender : (Lender){0};
  space->surveys++;
  return ARK_SUCCESS;
}

int extstsSetLender(Space* space, const Lender* lender, Message* why) {
  N_Vector clone = extstsTake(&space->pool);
  const int code = adoptSurvey(space, clone, lender, why);
  extstsRelease(&space->pool, &clone);
  return code;
}

/* Before there is a scratch vector, a failure to allocate can only be summed. */
static bool allHave(const Survey* survey, N_Vector y, bool has) {
  return survey->spread == SPREAD_SUMMED ? extstsAllAgree(survey, y, has) : has;
}

static int fill(Space* space, N_Vector y, const Lender* lender, Message* why) {
  Pool first = {0};
  int code = ARK_MEM_FAIL;
  if (allHave(&space->survey, y, extstsPoolGrow(&first, y, 1))) {
    code = adoptSurvey(space, first.slots[0].vector, lender, why);
  }
  if (code == ARK_SUCCESS && !space->survey.plain_memory) {
    space->pool = first;
  } else {
    extstsPoolFree(&first);
    space->pool.own_memory = true;
  }
  if (code != ARK_SUCCESS) return code;
  if (!allHave(&space->survey, y, extstsPoolGrow(&space->pool, y, 1))) return ARK_MEM_FAIL;
  return extstsSetKernel(space, space->kernel_request, why);
}

int extstsSpaceCreate(N_Vector y, const Lender* lender, const char* kernel_request, int reserved,
                      Space** space, Message* why) {
  Survey survey;
  TRY(extstsSurveyType(y, &survey, why));
  Space* made = calloc(1, sizeof *made);
  int code = ARK_MEM_FAIL;
  if (allHave(&survey, y, made) && made) {
    *made = (Space){.survey = survey, .kernel_request = kernel_request, .reserved = reserved};
    code = fill(made, y, lender, why);
  }
  if (code == ARK_MEM_FAIL) {
    const char* fault = extstsGpuFault(y); /* after which every allocation fails */
    code = fault ? extstsExplain(why, ARK_VECTOROP_ERR, "%s: %s", GPU_TROUBLE, fault)
                 : extstsExplain(why, code, "out of memory");
  }
  if (code == ARK_SUCCESS) {
    *space = made;
  } else {
    extstsSpaceFree(made);
  }
  return code;
}

void extstsSpaceFree(Space* space) {
  if (!space) return;
  extstsPoolFree(&space->pool);
  extstsCloseQueue(&space->queue);
  free(space->survey.pieces);
  free(space);
}

bool extstsFitsHere(const Space* space, N_Vector v) {
  if (!v->ops) return false;
  const sunindextype length = v->ops->nvgetlength ? N_VGetLength(v) : 0;
  return length == space->survey.length && extstsLookAlike(v, extstsModel(space));
}

bool extstsFits(Space* space, N_Vector v) {
  sunrealtype misfits = extstsFitsHere(space, v) ? 0 : 1;
  extstsSumOverProcesses(space, 1, &misfits);
  return misfits == 0;
}

bool extstsIsOneHostArray(const Survey* survey) {
  return survey->has_arrays && !survey->on_device && survey->piece_count == 1 &&
         survey->pieces[0].length == survey->length && survey->spread != SPREAD_SUMMED;
}

void extstsNoteTrouble(Space* space, const char* trouble, const char* cause) {
  if (space->trouble) return;
  space->trouble = trouble;
  space->trouble_cause = cause;
}

void extstsNoteGpuFailure(Space* space, const char* cause) {
  if (cause) extstsNoteTrouble(space, GPU_TROUBLE, cause);
}

void extstsCheckDevice(Space* space) {
  const Survey* survey = &space->survey;
  for (int p = 0; survey->on_device && p < survey->piece_count; p++) {
    if (survey->pieces[p].length == 0 || survey->pieces[p].built_in) continue;
    extstsNoteGpuFailure(space, extstsGpuWait(survey->pieces[p].stream));
  }
  if (!survey->has_gpu_parts) return;
  extstsNoteGpuFailure(space, extstsGpuFault(extstsModel(space)));
  if (space->trouble || extstsMeasuresOnArrays(space)) return;
  if (extstsGpuOperationsRun(space->scratch[0])) return;
  const char* fault = extstsGpuFault(extstsModel(space));
  extstsNoteGpuFailure(space, fault ? fault : "the vector's operations do not run on it");
}

int extstsExplainTrouble(Space* space, Message* why) {
  extstsExplain(why, 0, "%s",
                space->trouble ? space->trouble : "a vector operation failed on another process");
  if (space->trouble && space->trouble_cause) extstsAppend(why, ": %s", space->trouble_cause);
  space->trouble = NULL;
  return ARK_VECTOROP_ERR;
}

void extstsSumOverProcesses(const Space* space, int count, sunrealtype* values) {
  if (extstsIsDistributed(space)) N_VDotProdMultiAllReduce(count, extstsModel(space), values);
}

bool extstsHoldsEverywhere(const Space* space, bool claim) {
  return extstsAllAgree(&space->survey, space->scratch[0], claim);
}

/* The bar rises to the mean of the values above it, until none is left. That takes two reductions
 * if all are equal, and about log2 of the processes if not. */
static sunrealtype maxBySums(const Space* space, sunrealtype value) {
  sunrealtype bar = 0;
  for (;;) {
    sunrealtype above[] = {value > bar ? 1 : 0, value > bar ? value : 0};
    extstsSumOverProcesses(space, 2, above);
    if (above[0] == 0) return bar;
    if (above[0] == 1) return above[1];
    bar = fmax(above[1] / above[0], nextafter(bar, (sunrealtype)INFINITY));
  }
}

sunrealtype extstsMaxOverProcesses(const Space* space, sunrealtype value) {
  const Survey* survey = &space->survey;
  if (survey->spread == SPREAD_SUMMED) return maxBySums(space, value);
  if (survey->spread == SPREAD_NONE || survey->plain_norms) return value;
  return extstsMaxByNorm(space->scratch[0], value);
}
