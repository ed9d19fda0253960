target_sources(extsts_objects PRIVATE arkode_names.c butcher.c calibration.c chain.c check.c
                                      convert.c embedding.c list.c lookup.c rows.c stage_list.c)
