#include "support/vectors/pool.h"

#include <stdlib.h>
#include <string.h>

#include "support/vectors/host/cache.h"
#include "support/vectors/kinds/built_in.h"
#include "support/vectors/kinds/parts.h"

N_Vector extstsClone(N_Vector v) {
  N_Vector clone = v->ops->nvclone(v);
  if (!clone) return NULL;
  clone->sunctx = v->sunctx;
  if (!extstsIsWhole(clone)) extstsDestroy(&clone);
  return clone;
}

void extstsDestroy(N_Vector* v) {
  if (*v) N_VDestroy(*v);
  *v = NULL;
}

static size_t paddedBytes(N_Vector part) {
  const size_t bytes = (size_t)extstsLocalLength(part) * sizeof(sunrealtype);
  return (bytes / CACHE_LINE + 1) * CACHE_LINE;
}

/* From malloc, every other SIMD load would straddle two cache lines, and large arrays would all
 * start at the same place in a page, where loads wait for unrelated stores. */
static void cloneAligned(N_Vector model, int number, Slot* slot) {
  enum { STAGGER = 7 * CACHE_LINE };
  size_t bytes = 0;
  for (int p = 0; p < extstsPartCount(model); p++) bytes += paddedBytes(extstsPart(model, p));
  const size_t offset = bytes > PAGE ? (size_t)number * STAGGER % PAGE : 0;
  slot->vector = model->ops->nvcloneempty(model);
  slot->memory = extstsAlignedAlloc(offset + bytes);
  if (!slot->vector || !slot->memory) {
    extstsDestroy(&slot->vector);
    free(slot->memory);
    return;
  }
  char* next = (char*)slot->memory + offset;
  for (int p = 0; p < extstsPartCount(model); p++) {
    N_Vector part = extstsPart(slot->vector, p);
    N_VSetArrayPointer((sunrealtype*)next, part);
    next += paddedBytes(part);
  }
}

bool extstsPoolGrow(Pool* pool, N_Vector model, int count) {
  if (count <= pool->count) return true;
  Slot* slots = calloc((size_t)count, sizeof(Slot));
  if (!slots) return false;
  if (pool->slots) memcpy(slots, pool->slots, (size_t)pool->count * sizeof(Slot));
  free(pool->slots);
  pool->slots = slots;
  for (; pool->count < count; pool->count++) {
    Slot* slot = &slots[pool->count];
    if (pool->own_memory) {
      cloneAligned(model, pool->count, slot);
    } else {
      slot->vector = extstsClone(model);
    }
    if (!slot->vector) return false;
    int* link = &pool->first_free; /* last in line, so that memory is touched only if needed */
    while (*link) link = &slots[*link - 1].next_free;
    *link = pool->count + 1;
  }
  return true;
}

void extstsPoolFree(Pool* pool) {
  for (int i = 0; i < pool->count; i++) {
    extstsDestroy(&pool->slots[i].vector);
    free(pool->slots[i].memory);
  }
  free(pool->slots);
  *pool = (Pool){0};
}

N_Vector extstsTake(Pool* pool) {
  if (!pool->first_free) { /* the owner has reserved too few */
    pool->ran_out |= !extstsPoolGrow(pool, pool->slots[0].vector, pool->count + 1);
  }
  Slot* slot = &pool->slots[(pool->first_free ? pool->first_free : pool->count) - 1];
  if (pool->first_free) pool->first_free = slot->next_free;
  slot->holders++;
  return slot->vector;
}

static Slot* slotOf(const Pool* pool, N_Vector v) {
  for (int i = 0; v && i < pool->count; i++) {
    if (pool->slots[i].vector == v) return &pool->slots[i];
  }
  return NULL;
}

N_Vector extstsShare(Pool* pool, N_Vector v) {
  Slot* slot = slotOf(pool, v);
  if (slot) slot->holders++;
  return v;
}

void extstsRelease(Pool* pool, N_Vector* v) {
  Slot* slot = slotOf(pool, *v);
  if (slot && --slot->holders == 0) {
    slot->next_free = pool->first_free;
    pool->first_free = (int)(slot - pool->slots) + 1;
  }
  *v = NULL;
}

void extstsReplace(Pool* pool, N_Vector* held, N_Vector v) {
  extstsRelease(pool, held);
  *held = v;
}

bool extstsIsPrivate(const Pool* pool, N_Vector v) {
  const Slot* slot = slotOf(pool, v);
  return slot && slot->holders == 1;
}

N_Vector extstsReuse(Pool* pool, N_Vector v) {
  return extstsIsPrivate(pool, v) ? extstsShare(pool, v) : extstsTake(pool);
}
