/* Stand-ins for the destructors of sundials4py's callback tables, which a C program never creates.
 * They are weak and hidden, so they neither clash with the Python module's own nor replace them. */
#define STAND_IN(name) \
  __attribute__((weak, visibility("hidden"))) void name(void* table) { (void)table; }

STAND_IN(SUNContextFunctionTable_Destroy)
STAND_IN(SUNDomEigEstimatorFunctionTable_Destroy)
STAND_IN(SUNLinearSolverFunctionTable_Destroy)
STAND_IN(SUNLoggerFunctionTable_Destroy)
STAND_IN(SUNNonlinearSolverFunctionTable_Destroy)
STAND_IN(SUNStepperFunctionTable_Destroy)
STAND_IN(arkode_user_supplied_fn_table_destroy)
STAND_IN(cvode_user_supplied_fn_table_destroy)
STAND_IN(idas_user_supplied_fn_table_destroy)
STAND_IN(kinsol_user_supplied_fn_table_destroy)
STAND_IN(mristepinnerstepper_user_supplied_fn_table_destroy)
