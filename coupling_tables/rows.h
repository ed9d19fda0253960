/* How a Table is stored, and the operations on its rows. */
#ifndef EXTSTS_ROWS_H
#define EXTSTS_ROWS_H

#include "coupling_tables/table.h"

/* The coefficients of fE (ARKODE's W) and of fI (its G). */
typedef enum { PART_E, PART_I, PARTS } Part;

enum { MAX_MATRICES = 8, MAX_TABLE_STAGES = 200 };

/* The layout is that of SUNDIALS 7.2. Stage 0 is y_n. In an MRI-GARK table row i leads from stage
 * i - 1 to stage i, and row number `stages` is the embedding, which stands in for the last row. */
struct Table {
  int stages, nmat, q, p;
  bool has[PARTS];
  bool is_chain; /* see chain.h */
  /* A copy of a MERK or MRI-SR table, whose stages each start from y_n; else NULL. */
  MRIStepCoupling restarting;
  int width; /* the stages that there is room for */
  long double* c;
  long double values[];
};

/* All zero, with room for the stages that an embedding can add. NULL if memory runs out. */
Table* extstsTableAlloc(int nmat, int stages);

/* Row i of the matrix that multiplies the k-th power of time. */
long double* extstsRow(const Table* table, Part part, int k, int i);

/* Entry (i, j) integrated over the stage: the sum over k of the entries over k + 1. */
long double extstsWeight(const Table* table, Part part, int i, int j);

/* b_j: the weight in the solution of the part's term at stage j. */
long double extstsSolutionWeight(const Table* table, Part part, int j);

/* Whether MRIStep takes x for zero. */
bool extstsNegligible(long double x);

/* Whether entry (i, j) is non-zero in any matrix. */
bool extstsUses(const Table* table, Part part, int i, int j);

bool extstsIsStsStage(const Table* table, int i);

/* Whether the stage only repeats the one before. */
bool extstsIsIdle(const Table* table, int i);

/* Removes such stages; the last stays if an embedding needs it. */
void extstsDropIdleStages(Table* table);

/* Adds an idle last stage, so that the embedding starts from the solution, which its last column
 * then means. */
void extstsEmbedAfterSolution(Table* table);

/* Whether callbacks of this type include the part. */
bool extstsTypeHas(MRISTEP_METHOD_TYPE type, Part part);

/* The type of the callbacks that a table with these parts serves in full. */
MRISTEP_METHOD_TYPE extstsTypeOf(bool has_explicit, bool has_implicit);

#endif
