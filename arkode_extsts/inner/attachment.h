/* What ExtSTSStepper_Attach sets in the user's MRIStep, and what the stepper then asks of it. */
#ifndef EXTSTS_ATTACHMENT_H
#define EXTSTS_ATTACHMENT_H

#include "support/releases.h"

typedef struct {
  /* After MRIStep's own error test, with its estimate: returns the size of the next attempt. */
  sunrealtype (*propose)(void* owner, sunrealtype estimate);
  void (*restart)(void* owner); /* a new run begins */
  void* owner;

  void* mri;                   /* NULL until it is attached */
  void *full_rhs, *controller; /* a SUNStepper and a SUNAdaptController */
} Attachment;

/* It must then stay where it is. With steers, MRIStep's step controller is replaced. */
int extstsAttach(Attachment* attachment, void* mri, SUNContext ctx, bool steers);
void extstsDetach(Attachment* attachment);

/* The rest needs MRISTEP_IS_ADAPTIVE. */

/* The sum of MRIStep's terms, its inner stepper's too, after its pre-RHS hook. */
int extstsCallFullRhs(const Attachment* attachment, sunrealtype t, N_Vector y, N_Vector f);

/* If the attempt under way fails in a solve or in our step, the next is this many times as long. 0
 * restores MRIStep's default. */
void extstsShrinkAfterFailure(const Attachment* attachment, sunrealtype factor);

/* The embedding's error. False if MRIStep computes none, as at fixed steps. */
bool extstsGetEmbeddingError(const Attachment* attachment, N_Vector error);

#endif
