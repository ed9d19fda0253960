/* Linear stability of ExtSTS methods. */
#ifndef EXTSTS_STABILITY_H
#define EXTSTS_STABILITY_H

#include <arkode_extsts/common.h>

#endif
