#include "coupling_tables/stage_list.h"

#include <stdlib.h>

#include "coupling_tables/chain.h"
#include "support/compat.h"

/* A list under way. The table's stage number `stages` is the embedded solution. */
typedef struct {
  const Table* table;
  const bool* wanted;
  StageList* list;
  StageTerm* next_term;
  int place[MAX_TABLE_STAGES + 2]; /* in the list, of each of the table's stages */
} Builder;

static TableStage* lastStage(const Builder* builder) {
  return &builder->list->stages[builder->list->count - 1];
}

static TableStage* addStage(Builder* builder, int index, int start, bool is_fast) {
  const Table* table = builder->table;
  StageList* list = builder->list;
  const long double c = index < table->stages ? table->c[index] : 1;
  const sunrealtype length = is_fast ? (sunrealtype)(c - table->c[start]) : 0;
  builder->place[index] = list->count;
  list->stages[list->count++] = (TableStage){.start = builder->place[start],
                                             .c = (sunrealtype)c,
                                             .length = length,
                                             .shift = (sunrealtype)table->c[start],
                                             .scale = length,
                                             .is_estimated = is_fast && index < table->stages,
                                             .terms = builder->next_term};
  return lastStage(builder);
}

static void addTerm(Builder* builder, int column, int source, int power, long double weight) {
  if (extstsNegligible(weight) || (source < PARTS && !builder->wanted[source])) return;
  TableStage* stage = lastStage(builder);
  const int from = builder->place[column];
  *builder->next_term++ = (StageTerm){from, source, power, (sunrealtype)weight};
  stage->term_count++;
  stage->has_update |= power == UPDATE;
  if (power >= stage->powers) stage->powers = power + 1;
  builder->list->stages[from].last_use[source] = builder->list->count - 1;
}

/* In MRI-SR and MERK tables W forces the fast step with fE + fI. */
static void addForcing(Builder* builder, int row, long double factor) {
  const Table* table = builder->table;
  for (int k = 0; k < table->nmat; k++) {
    for (int j = 0; j < row && j < table->stages; j++) {
      for (Part part = 0; part < PARTS; part++) {
        const long double* weights = extstsRow(table, table->restarting ? PART_E : part, k, row);
        addTerm(builder, j, part, k, factor * weights[j]);
      }
    }
  }
}

static void addUpdate(Builder* builder, Part part, int row) {
  const Table* table = builder->table;
  for (int j = 0; j < row && j < table->stages; j++)
    addTerm(builder, j, part, UPDATE, extstsWeight(table, part, row, j));
  if (part == PART_I && builder->wanted[part] && row < table->stages &&
      extstsUses(table, part, row, row))
    lastStage(builder)->diagonal = (sunrealtype)extstsWeight(table, part, row, row);
}

static void makeLink(Builder* builder, int link) {
  TableStage* stage = lastStage(builder);
  stage->length = extstsLinkLength(link);
  /* Every other link covers too little time to hide anything from the end check. */
  stage->is_estimated = link % 2 == 0;
  for (int j = 0; j <= link; j++) addTerm(builder, j, OF_STATE, 0, extstsLinkWeight(link, j));
}

/* It goes on from the solution, with the difference of the two rows. So even if the last stage is a
 * fast one, it takes no second fast step. */
static void addGarkEmbedding(Builder* builder) {
  const Table* table = builder->table;
  const int last = table->stages - 1;
  TableStage* stage = addStage(builder, table->stages, last, false);
  for (Part part = 0; part < PARTS; part++) {
    for (int j = 0; j <= last; j++) {
      const long double embedded = j < last ? extstsWeight(table, part, table->stages, j) : 0;
      addTerm(builder, j, part, UPDATE, embedded - extstsWeight(table, part, last, j));
    }
  }
  if (builder->wanted[PART_I] && extstsUses(table, PART_I, table->stages, last))
    stage->diagonal = (sunrealtype)extstsWeight(table, PART_I, table->stages, last);
}

static void listGark(Builder* builder, bool embeds) {
  const Table* table = builder->table;
  for (int i = 1; i < table->stages; i++) {
    if (extstsIsIdle(table, i)) {
      builder->place[i] = builder->place[i - 1];
    } else if (addStage(builder, i, i - 1, extstsIsStsStage(table, i))->length != 0) {
      addForcing(builder, i, 1 / (table->c[i] - table->c[i - 1]));
      if (table->is_chain) makeLink(builder, i - 1);
    } else {
      for (Part part = 0; part < PARTS; part++) addUpdate(builder, part, i);
    }
  }
  if (embeds) addGarkEmbedding(builder);
}

static void listRestarts(Builder* builder, bool embeds) {
  for (int i = 1; i < builder->table->stages + embeds; i++) {
    addForcing(builder, i, 1.0L / addStage(builder, i, 0, true)->c);
    addUpdate(builder, PART_I, i);
  }
}

/* The stages of a group follow one another under one forcing, whose time spans the whole step. */
static void listMerk(Builder* builder, bool embeds) {
  const int stages = builder->table->stages;
  const MerkGroups groups = extstsMerkGroups(builder->table->restarting);
  for (int g = 0; g < groups.count; g++) {
    const int* group = groups.stages[g];
    int row = stages;
    for (int m = 0; m < stages && group[m] >= 0; m++) row = group[m] < row ? group[m] : row;
    for (int m = 0; m < stages && group[m] >= 0 && (embeds || group[m] < stages); m++) {
      TableStage* stage = addStage(builder, group[m], m > 0 ? group[m - 1] : 0, true);
      stage->shift = 0;
      stage->scale = 1;
      addForcing(builder, row, 1);
    }
  }
}

StageList* extstsListStages(const Table* table, const bool wanted[PARTS], bool with_embedding) {
  const size_t room = (size_t)table->stages + 1;
  const size_t terms = room * room * SOURCES * ((size_t)table->nmat + 1);
  StageList* list = malloc(sizeof *list + room * sizeof(TableStage) + terms * sizeof(StageTerm));
  if (!list) return NULL;
  list->count = 1;
  list->stages[0] = (TableStage){0};
  Builder builder = {table, wanted, list, .next_term = (StageTerm*)(list->stages + room)};
  const bool embeds = with_embedding && table->p > 0;
  if (!table->restarting) {
    listGark(&builder, embeds);
  } else if (extstsCouplingIsMerk(table->restarting)) {
    listMerk(&builder, embeds);
  } else {
    listRestarts(&builder, embeds);
  }
  list->solution = builder.place[table->stages - 1];
  list->embedded = builder.place[table->stages];
  list->stages[list->solution].last_use[OF_STATE] = list->count;
  if (embeds) list->stages[list->embedded].last_use[OF_STATE] = list->count;
  for (int i = list->count - 1; i > 0; i--) {
    int* last_use = &list->stages[list->stages[i].start].last_use[OF_STATE];
    list->stages[i].consumes_start = *last_use < i;
    if (*last_use < i) *last_use = i;
  }
  return list;
}
