/* The parts under the solver: the grid of curves, the matrices, and the model's derivatives. */
#include "calibrate/gamma/fit.h"
#include "calibrate/gamma/objective.h"
#include "formulas.h"
#include "test.h"

static const struct gc_drives drives = { { 0, 0.12, 0.3, 0.5, 0.8, 1 } };

static void a_matrix_divides_what_it_multiplied(void **state)
{
	double matrix[] = { 4, 12, 37, -16, -43, 98 }, vector[3];
	static const double factor[] = { 2, 6, 1, -8, 5, 3 }, original[] = { 1, -2, 3 };

	gc_matrix_multiply(matrix, 3, original, vector);
	assert_near(vector[0], -68, 0);
	gc_matrix_factor(matrix, 3);
	for (size_t i = 0; i < ELEMENTSOF(factor); i++)
		assert_near(matrix[i], factor[i], 1e-12);

	gc_matrix_solve(matrix, 3, vector);
	for (size_t i = 0; i < 3; i++)
		assert_near(vector[i], original[i], 1e-9);
}

static void make_uneven_model(struct gc_model *model, const struct gammacal_board *board)
{
	uint64_t random = 1;

	gc_model_init(model, board, 300);
	for (size_t i = 0; i < GC_MAX_PARAMETERS; i++)
		model->parameters[i] = draw(&random, -0.3, 0.3);
	model->parameters[GC_PARAMETER_CRYSTAL + GC_DARK_JUMP] = -3;
	model->parameters[GC_PARAMETER_CRYSTAL + GC_BRIGHT_JUMP] = -4;
	model->parameters[GC_PARAMETER_BLACK] = 0.13;
	model->parameters[GC_PARAMETER_WHITE] = 1;
	gc_model_update(model);
}

static double tone_if_moved(const struct gc_model *model, size_t parameter, double by,
			    unsigned gray)
{
	static struct gc_model moved;

	moved = *model;
	moved.parameters[parameter] += by;
	gc_model_update(&moved);
	return gc_model_tone(&moved, &drives, gray, NULL);
}

static void the_models_gradient_matches_its_differences(void **state)
{
	struct gammacal_board board = specimen_board("max9679b", FAMILY_VA, 256, 0);
	static struct gc_model model;

	make_uneven_model(&model, &board);
	for (unsigned gray = 0; gray < 256; gray += 17) {
		double gradient[GC_MAX_PARAMETERS];

		gc_model_tone(&model, &drives, gray, gradient);
		for (size_t i = 0; i < GC_MAX_PARAMETERS; i++) {
			double rise = tone_if_moved(&model, i, 1e-6, gray) -
				      tone_if_moved(&model, i, -1e-6, gray);

			assert_near(gradient[i], rise / 2e-6, 1e-6);
		}
	}
}

static void a_chord_leads_out_of_a_dead_zone_where_the_tangent_is_level(void **state)
{
	struct gammacal_board board = specimen_board("max9679b", FAMILY_VA, 256, 0);
	const size_t dead_zone = GC_PARAMETER_CRYSTAL + GC_DARK_JUMP;
	double gradient[GC_MAX_PARAMETERS];
	static struct gc_model model;
	struct gc_chord chord;

	make_uneven_model(&model, &board);
	model.parameters[dead_zone] = -1;
	gc_model_update(&model);
	assert_near(gc_model_tone(&model, &drives, 16, gradient), 0.13, 1e-12);
	assert_near(gradient[dead_zone], 0, 0);

	chord = gc_model_chord(&model, gc_model_drive(&model, &drives, 16), 0.3);
	assert_near(gc_model_tone_along(&model, chord, &drives, 16, gradient), 0.13, 1e-12);
	assert_true(gradient[dead_zone] < -0.01);
}

static void the_objective_agrees_with_the_public_error_measures(void **state)
{
	struct gammacal_board board = specimen_board("max9679b", FAMILY_VA, 256, 0);
	struct gammacal_target target = { .kind = GAMMACAL_TARGET_SRGB, .ambient = 2 };
	static struct gc_objective objective;
	static struct gc_model model;
	double ramp[256];

	make_uneven_model(&model, &board);
	for (unsigned gray = 0; gray < 256; gray++)
		ramp[gray] = gc_model_luminance(&model, &drives, gray);

	gc_objective_init(&objective, &model, &target);
	assert_near(gc_objective_worst(&objective, &drives),
		    gammacal_target_lstar_error(&target, ramp, 256, NULL), 0.005);

	target.kind = GAMMACAL_TARGET_DICOM;
	gc_objective_init(&objective, &model, &target);
	assert_near(gc_objective_worst(&objective, &drives),
		    gammacal_contrast_error(2, ramp, 256, NULL), 0.05);
}

static void assert_grid_is_valid(const struct gammacal_board *board, uint64_t *random)
{
	_cleanup_(specimen_freep) struct specimen *specimen = specimen_new(board, FAMILY_VA, 0);
	double before[GAMMACAL_MAX_OUTPUTS], after[GAMMACAL_MAX_OUTPUTS];
	size_t last = board->n_outputs - 1;
	struct gc_grid grid;

	assert_int_equal(gc_grid_init(&grid, board, &specimen->start, NULL), 0);
	gammacal_curve_to_volts(board, &specimen->start, before);

	for (int round = 0; round < 50; round++) {
		struct gc_drives wanted = { 0 };
		struct gc_notches notches;
		struct gammacal_curve curve;

		for (size_t i = 0; i < grid.n_taps; i++)
			wanted.at[i] = draw(random, -0.3, 1.3);
		notches = gc_grid_round(&grid, &wanted);
		curve = gc_grid_curve(&grid, &notches);
		assert_int_equal(gammacal_curve_check(board, &curve, NULL), 0);

		gammacal_curve_to_volts(board, &curve, after);
		for (size_t i = 0; i < grid.n_taps; i++)
			assert_near(
				after[i] + after[last - i], before[i] + before[last - i],
				fmax(fabs(grid.taps[i].upper_step), fabs(grid.taps[i].lower_step)) +
					1e-9);
	}
}

static void any_wish_rounds_to_a_valid_curve_with_the_same_centres(void **state)
{
	const struct gammacal_chip *chip;
	uint64_t random = 1;

	for (size_t i = 0; (chip = gammacal_chip_at(i)); i++) {
		struct gammacal_board board = specimen_board(chip->name, FAMILY_VA, 256, 0);

		assert_grid_is_valid(&board, &random);
		board = specimen_board(chip->name, FAMILY_TN, 256, 1);
		if (chip->protocol == GC_PROTOCOL_DS3508)
			board.rails[GAMMACAL_RAIL_VLM] = 5.5; /* the halves' steps now differ */
		assert_grid_is_valid(&board, &random);
	}
}

static void calibrating_again_and_again_does_not_move_a_centre(void **state)
{
	struct gammacal_board board = specimen_board("max9679b", FAMILY_VA, 256, 0);
	_cleanup_(specimen_freep) struct specimen *specimen = specimen_new(&board, FAMILY_VA, 0);
	struct gammacal_curve curve = specimen->start;
	int sum = curve.codes[2] + curve.codes[9];

	for (int round = 0; round < 20; round++) {
		struct gc_grid grid;

		assert_int_equal(gc_grid_init(&grid, &board, &curve, NULL), 0);
		curve = gc_grid_curve(&grid, &(struct gc_notches){ .at[3] = round % 3 ? 1 : -3 });
		assert_in_range(curve.codes[2] + curve.codes[9], sum - 1, sum + 1);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_matrix_divides_what_it_multiplied),
		cmocka_unit_test(the_models_gradient_matches_its_differences),
		cmocka_unit_test(a_chord_leads_out_of_a_dead_zone_where_the_tangent_is_level),
		cmocka_unit_test(the_objective_agrees_with_the_public_error_measures),
		cmocka_unit_test(any_wish_rounds_to_a_valid_curve_with_the_same_centres),
		cmocka_unit_test(calibrating_again_and_again_does_not_move_a_centre),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
