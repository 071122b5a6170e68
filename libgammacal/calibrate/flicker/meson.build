pure_sources += files('balance.c', 'belief.c', 'flat.c', 'null.c', 'plan.c', 'rehearse.c', 'shape.c', 'vcom.c')
