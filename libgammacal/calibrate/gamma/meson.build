pure_sources += files('answers.c', 'control.c', 'evidence.c', 'fit.c', 'grid.c', 'matrix.c', 'minimax.c',
                      'model.c', 'objective.c', 'plan.c', 'prior.c', 'search.c', 'solution.c',
                      'solve.c')
