/* The chain: an explicit table whose STS steps, the links, are Chebyshev steps of first order. Each
 * link's forcing also holds multiples of the changes that the links before it made, as in the
 * multirate methods of Wensch, Knoth and Galant (2009). They cancel the links' errors.
 *
 * An MRIStepCoupling cannot hold those multiples, so the chain has no name under which a user could
 * load it. */
#ifndef EXTSTS_CHAIN_H
#define EXTSTS_CHAIN_H

#include "coupling_tables/table.h"

enum { CHAIN_LINKS = 5 };

int extstsChainTable(Table** table, Message* why);

/* In a time step h, link i = 0, 1, ... goes from stage i to stage i + 1. It is an STS step of
 * length h times this, which is not the time between those stages. */
sunrealtype extstsLinkLength(int link);

/* Its forcing gains this multiple of stage j <= i, over h. */
sunrealtype extstsLinkWeight(int link, int stage);

#endif
