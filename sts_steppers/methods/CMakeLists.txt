target_sources(extsts_objects PRIVATE list.c chebyshev.c gegenbauer.c orthogonal.c rkc2.c rkc3.c
                                      rkg2.c rkl2.c rock2.c rock3.c)
