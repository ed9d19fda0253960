#include "support/vectors/handles.h"

#include <stdlib.h>

#include "support/vectors/arithmetic.h"

typedef struct {
  struct _generic_N_Vector vector;
  Handles* family; /* NULL while it is not in use */
  VectorSum value; /* it holds each of these vectors */
} Handle;

struct Handles {
  Space* space;
  SUNContext ctx;
  bool norms_are_on;
  struct _generic_N_Vector_Ops operations;
  int count, ever_used;
  Handle handles[];
};

static N_Vector cloneHandle(N_Vector v);

static Handle* handleOf(N_Vector v) { return v->ops->nvclone == cloneHandle ? v->content : NULL; }
static Space* spaceOf(N_Vector handle) { return ((Handle*)handle->content)->family->space; }
static const VectorSum* sumOf(N_Vector handle) { return &((Handle*)handle->content)->value; }

static void clear(Handle* handle) {
  VectorSum* value = &handle->value;
  while (value->count > 0) extstsRelease(&handle->family->space->pool, &value->x[--value->count]);
}

/* The handle becomes the holder of v in the caller's place. */
static N_Vector adopt(Handle* handle, N_Vector v) {
  clear(handle);
  extstsAddToSum(&handle->value, 1, v);
  return v;
}

static void defer(Handle* handle, const VectorSum* sum) {
  for (int k = 0; k < sum->count; k++) extstsShare(&handle->family->space->pool, sum->x[k]);
  clear(handle);
  extstsAddSums(&handle->value, 1, sum);
}

/* One that the handle's new value may overwrite. */
static N_Vector targetFor(Handle* handle) {
  Pool* pool = &handle->family->space->pool;
  for (int k = 0; k < handle->value.count; k++) {
    if (extstsIsPrivate(pool, handle->value.x[k])) return extstsShare(pool, handle->value.x[k]);
  }
  return extstsTake(pool);
}

static N_Vector workOut(Handle* handle, const VectorSum* sum) {
  N_Vector target = targetFor(handle);
  extstsCombine(handle->family->space, sum, target);
  return adopt(handle, target);
}

VectorSum extstsValueOf(N_Vector v) { return handleOf(v) ? *sumOf(v) : *TIMES(1, v); }

N_Vector extstsRead(N_Vector v) {
  if (!v || !handleOf(v)) return v;
  N_Vector sole = extstsSoleVector(sumOf(v));
  return sole ? sole : workOut(handleOf(v), sumOf(v));
}

N_Vector extstsOverwrite(N_Vector v) {
  if (!v || !handleOf(v)) return v;
  clear(handleOf(v));
  return adopt(handleOf(v), extstsTake(&spaceOf(v)->pool));
}

N_Vector extstsUpdate(N_Vector v) { return v && handleOf(v) ? workOut(handleOf(v), sumOf(v)) : v; }

void extstsAssign(Space* space, N_Vector v, const VectorSum* sum) {
  if (handleOf(v)) {
    defer(handleOf(v), sum);
  } else {
    extstsCombine(space, sum, v);
  }
}

N_Vector extstsKeep(Space* space, N_Vector v) {
  return handleOf(v) ? extstsShare(&space->pool, extstsRead(v)) : extstsTakeSum(space, TIMES(1, v));
}

N_Vector extstsTakeOver(N_Vector v) {
  N_Vector value = extstsRead(v);
  if (handleOf(v)) handleOf(v)->value.count = 0;
  return value;
}

/* ---- The operations. In each, every vector is a handle. ---- */

/* A long sum is worked out, which leaves room for the terms that its reader adds. */
enum { LONGEST_DEFERRED = MAX_TERMS / 2 };

// NOLINTNEXTLINE(readability-non-const-parameter): SUNDIALS fixes the signature
static int linearCombination(int count, sunrealtype* c, N_Vector* x, N_Vector z) {
  Space* space = spaceOf(z);
  VectorSum sum;
  sum.count = 0;
  N_Vector partial = NULL;
  for (int k = 0; k < count; k++) {
    extstsAddSums(&sum, c[k], sumOf(x[k]));
    if (sum.count <= LONGEST_DEFERRED) continue;
    if (!partial) partial = extstsTake(&space->pool);
    extstsCombine(space, &sum, partial);
    sum = *TIMES(1, partial);
  }
  defer(handleOf(z), &sum);
  extstsRelease(&space->pool, &partial);
  return 0;
}

/* Not deferred: SUNDIALS uses it for what it reads several times. */
static void linearSum(sunrealtype a, N_Vector x, sunrealtype b, N_Vector y, N_Vector z) {
  VectorSum sum;
  sum.count = 0;
  extstsAddSums(&sum, a, sumOf(x));
  extstsAddSums(&sum, b, sumOf(y));
  if (sum.count <= 1) {
    defer(handleOf(z), &sum);
  } else {
    workOut(handleOf(z), &sum);
  }
}

static void scale(sunrealtype c, N_Vector x, N_Vector z) {
  if (c == 1 && x != z) extstsRead(x); /* or both copies would work it out */
  linearCombination(1, &c, &x, z);
}

static void store(Formula formula, N_Vector z) {
  formula.out = extstsTake(&spaceOf(z)->pool);
  extstsPass(spaceOf(z), 1, &formula);
  adopt(handleOf(z), formula.out);
}

static void setConstant(sunrealtype c, N_Vector z) {
  clear(handleOf(z));
  if (c != 0) store((Formula){sumOf(z), .constant = c}, z);
}

static void product(N_Vector x, N_Vector y, N_Vector z) {
  N_Vector factor = extstsRead(y);
  store((Formula){sumOf(x), .factor = factor}, z);
}

static void quotient(N_Vector x, N_Vector y, N_Vector z) {
  N_Vector factor = extstsRead(x);
  store((Formula){sumOf(y), .map = MAP_RECIPROCAL, .factor = factor}, z);
}

static void absolute(N_Vector x, N_Vector z) { store((Formula){sumOf(x), .map = MAP_ABS}, z); }

static void reciprocal(N_Vector x, N_Vector z) {
  store((Formula){sumOf(x), .map = MAP_RECIPROCAL}, z);
}

static void addConstant(N_Vector x, sunrealtype b, N_Vector z) {
  store((Formula){sumOf(x), .constant = b}, z);
}

static sunrealtype dot(N_Vector x, N_Vector y) {
  sunrealtype sum = 0;
  N_Vector other = extstsRead(y);
  extstsPass(spaceOf(x), 1, &(Formula){TIMES(1, extstsRead(x)), .weights = other, .dot = &sum});
  extstsSumOverProcesses(spaceOf(x), 1, &sum);
  return sum;
}

static sunrealtype maxNorm(N_Vector x) {
  sunrealtype largest = 0;
  extstsPass(spaceOf(x), 1, &(Formula){sumOf(x), .largest = &largest});
  return largest;
}

static sunrealtype wrmsNorm(N_Vector x, N_Vector w) {
  if (!handleOf(x)->family->norms_are_on) return 0;
  N_Vector weights = extstsRead(w);
  return extstsNorm(spaceOf(x), TIMES(1, extstsRead(x)), weights);
}

static sunindextype length(N_Vector v) {
  Space* space = spaceOf(v);
  if (space->survey.length > 0) return space->survey.length;
  N_VConst(1, space->scratch[0]); /* only GMRES asks, and it has a dot product */
  return (sunindextype)N_VDotProd(space->scratch[0], space->scratch[0]);
}

static N_Vector_ID identify(N_Vector v) {
  (void)v;
  return SUNDIALS_NVEC_CUSTOM;
}

static N_Vector cloneHandle(N_Vector v) { return extstsNewHandle(handleOf(v)->family); }

static void destroyHandle(N_Vector v) {
  clear(handleOf(v));
  handleOf(v)->family = NULL;
}

/* ---- The family ---- */

Handles* extstsHandlesCreate(Space* space, SUNContext ctx, int count) {
  /* Most handles are never used, so their pages are left untouched. */
  Handles* handles = malloc(sizeof *handles + (size_t)count * sizeof(Handle));
  if (!handles) return NULL;
  *handles = (Handles){space, ctx, .count = count};
  handles->operations = (struct _generic_N_Vector_Ops){.nvgetvectorid = identify,
                                                       .nvclone = cloneHandle,
                                                       .nvdestroy = destroyHandle,
                                                       .nvgetlength = length,
                                                       .nvlinearsum = linearSum,
                                                       .nvconst = setConstant,
                                                       .nvprod = product,
                                                       .nvdiv = quotient,
                                                       .nvscale = scale,
                                                       .nvabs = absolute,
                                                       .nvinv = reciprocal,
                                                       .nvaddconst = addConstant,
                                                       .nvdotprod = dot,
                                                       .nvmaxnorm = maxNorm,
                                                       .nvwrmsnorm = wrmsNorm,
                                                       .nvlinearcombination = linearCombination};
  return handles;
}

void extstsHandlesFree(Handles* handles) {
  extstsClearHandles(handles);
  free(handles);
}

N_Vector extstsNewHandle(Handles* handles) {
  for (int i = 0; i < handles->count; i++) {
    Handle* handle = &handles->handles[i];
    if (i < handles->ever_used && handle->family) continue;
    if (i == handles->ever_used) handles->ever_used++;
    handle->family = handles;
    handle->value.count = 0;
    handle->vector = (struct _generic_N_Vector){
        .content = handle, .ops = &handles->operations, .sunctx = handles->ctx};
    return &handle->vector;
  }
  return NULL;
}

void extstsClearHandles(Handles* handles) {
  for (int i = 0; handles && i < handles->ever_used; i++) clear(&handles->handles[i]);
}

void extstsSwitchNorms(Handles* handles, bool on) {
  if (handles) handles->norms_are_on = on;
}
