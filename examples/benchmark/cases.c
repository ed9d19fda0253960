#include "benchmark/cases.h"

#include <fnmatch.h>
#include <string.h>

#include "problems/catalogue.h"

bool caseAt(int index, Case* of) {
  const int plane = index - BRUSSELATOR_1D_SETUPS;
  if (plane < 0) {
    const Brusselator1DSetup* setup = &brusselator_1d_setups[index];
    *of = (Case){.kind = CASE_LINE, .size = 512, .stiff_size = 2048, .line = setup->model};
    snprintf(of->name, sizeof of->name, "%s", setup->name);
  } else if (plane < BRUSSELATOR_2D_SETUPS) {
    *of = (Case){
        .kind = CASE_PLANE, .size = 200, .stiff_size = 400, .plane = brusselator2dSetup(plane, 0)};
    brusselator2dName(&of->plane, of->name, sizeof of->name);
  } else {
    const CatalogueEntry* entry = catalogueAt(plane - BRUSSELATOR_2D_SETUPS);
    if (!entry) return false;
    *of = (Case){.kind = CASE_CATALOGUE,
                 .size = entry->size,
                 .stiff_size = entry->stiff_size,
                 .held_out = entry->held_out,
                 .needs_fi = entry->needs_fi};
    snprintf(of->name, sizeof of->name, "%s", entry->name);
  }
  of->end_time = (double)caseProblem(of).end_time;
  return true;
}

Case caseNamed(const char* name) {
  Case of;
  int index = 0;
  while (caseAt(index, &of) && strcmp(of.name, name) != 0) ++index;
  return of;
}

bool nextItem(const char** list, char item[NAME_SIZE]) {
  if (!*list || !**list) return false;
  const size_t length = strcspn(*list, ",");
  snprintf(item, NAME_SIZE, "%.*s", (int)length, *list);
  *list += length + ((*list)[length] == ',');
  return true;
}

bool nameMatches(const char* name, const char* patterns) {
  for (char pattern[NAME_SIZE]; nextItem(&patterns, pattern);) {
    if (fnmatch(pattern, name, 0) == 0) return true;
  }
  return false;
}

bool caseMatches(const Case* of, const char* patterns) {
  if (nameMatches(of->name, patterns)) return true;
  return of->kind == CASE_CATALOGUE &&
         (nameMatches("reactions", patterns) ||
          nameMatches(of->held_out ? "held-out" : "tuning", patterns));
}

Problem caseProblem(Case* of) {
  of->line.nodes = of->plane.n = of->size;
  of->plane.threads = of->threads;
  Problem problem = of->kind == CASE_LINE    ? brusselator1dProblem(&of->line)
                    : of->kind == CASE_PLANE ? brusselator2dProblem(&of->plane)
                                             : catalogueNamed(of->name)->make(of->size);
  if (of->end_time > 0) problem.end_time = (sunrealtype)of->end_time;
  return problem;
}
