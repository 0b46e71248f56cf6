/* A complete finite element host for the SMA material, small enough to copy.
 *
 * It solves the one-dimensional bar of Kang, Tortorelli and James: ten
 * two-node elements, held at one end and pulled at the other, taken through a
 * cycle of temperature or load. Each converged increment is one CSV row.
 *
 *     |>o---o---o---o---o---o---o---o---o---o---o--> load
 *       0   1   2                               10
 *
 * Units are N, m, Pa and K. The one call to the material is in evaluate().
 */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sma.h"

/* ---- The problem -------------------------------------------------------- */

#define ELEMENTS 10
#define NODES (ELEMENTS + 1)
#define LENGTH (1.0 / ELEMENTS) /* of one element */
#define AREA 0.1
#define EXPANSION 22e-6
#define T0 300.0

#define FORCE_TOLERANCE 1e-3 /* N; a stress of 0.01 Pa */
#define MAX_SOLVES 25
#define MAX_CUTBACKS 8

typedef struct {
    double temperature, force;
} Load;

/* A cycle goes from `start` to `turn` and back. */
typedef struct {
    Load start, turn;
    bool detwins; /* the paper's model does not */
} Cycle;

static const char *const CYCLE_NAMES[] = {"superelastic", "thermal", "actuation", "detwinning", NULL};
static const Cycle CYCLES[] = {
    {{310, 5e6}, {310, 6e7}, false}, /* 50 to 600 MPa, above Af */
    {{300, 0}, {180, 0}, false},     /* stress-free */
    {{340, 1e7}, {180, 1e7}, false}, /* under 100 MPa */
    {{180, 0}, {180, 2e7}, true},    /* to 200 MPa when cold, which leaves it stretched */
};

typedef enum { RETURN_MAPPING, PARALLEL_PROJECTION } Algorithm;
static const char *const ALGORITHM_NAMES[] = {"return-mapping", "parallel-projection", NULL};

/* In the order of their codes in PROPS(12). */
static const char *const HARDENING_NAMES[] = {"quadratic", "cosine", "exponential", "smooth", NULL};

static SmaMaterial *new_niti50(int hardening, bool detwins)
{
    const double props[] = {
        32.5e9, 23e9, 0.33, EXPANSION, T0, /* E_A, E_M, nu, alpha, T0 */
        226, 194, 241, 290,                /* Ms, Mf, As, Af */
        0.033, -11.55e4,                   /* H, rho ds0 */
        hardening, 0.5, 0.5, 0.5, 0.5,     /* the law, and the smooth law's exponents */
        0, 0, 0, 0, 0, 0,                  /* the defaults */
        100e6, 170e6, 10e6,                /* detwinning start and finish, orientation stress */
    };
    const int nprops = detwins ? sizeof props / sizeof *props : SMA_NPROPS;
    SmaMaterial *material = NULL;
    char message[256];

    if (sma_material_new(props, nprops, &material, message, sizeof message) != SMA_OK)
        fprintf(stderr, "bar: %s\n", message);
    return material;
}

/* ---- The solver --------------------------------------------------------- */

typedef struct {
    const SmaMaterial *material;
    Algorithm algorithm;
} Solver;

/* An element's one integration point. All zeros is unloaded austenite. */
typedef struct {
    double strain, stress, tangent;
    double statev[SMA_NSTATV];
} Point;

/* The bar at one instant. */
typedef struct {
    Load load;
    double displacement[NODES];
    Point point[ELEMENTS];
    int solves; /* linear solves so far */
} Bar;

/* Brings every point of `end` from its state in `start` to the displacement of
 * `end`. Returns SMA_OK, SMA_ITERATING while any point still is, or an error. */
static int evaluate(const Solver *solver, const Bar *start, Bar *end, double iterate[][SMA_NITERATE])
{
    const double temp = start->load.temperature;
    const double dtemp = end->load.temperature - temp;
    int worst = SMA_OK;

    for (int e = 0; e < ELEMENTS; e++) {
        const Point *old = &start->point[e];
        Point *point = &end->point[e];
        SmaReport report;

        /* Each call starts from the last converged state, never from a trial one. */
        *point = *old;
        point->strain = (end->displacement[e + 1] - end->displacement[e]) / LENGTH;
        const double dstrain = point->strain - old->strain;

        const int status = sma_update(
            &point->stress, point->statev, &point->tangent, &old->strain, &dstrain, temp, dtemp,
            solver->material, 1, 0, /* one direct and no shear component: a truss */
            solver->algorithm == PARALLEL_PROJECTION ? iterate[e] : NULL, &report);

        if (status < 0) {
            char message[256];
            sma_report_message(&report, message, sizeof message);
            fprintf(stderr, "bar: element %d: %s\n", e + 1, message);
            return status;
        }
        if (status == SMA_ITERATING)
            worst = SMA_ITERATING;
    }
    return worst;
}

/* Assembles external minus internal force, and returns its largest entry. */
static double assemble_residual(const Bar *bar, double residual[NODES])
{
    double largest = 0;

    for (int n = 1; n < NODES; n++) {
        const double pull_right = n < ELEMENTS ? AREA * bar->point[n].stress : bar->load.force;
        residual[n] = pull_right - AREA * bar->point[n - 1].stress;
        largest = fmax(largest, fabs(residual[n]));
    }
    return largest;
}

/* Solves K du = residual and adds du to the displacement. K is tridiagonal,
 * with node 0 held, so one sweep each way does it. */
static void solve(Bar *bar, double residual[NODES])
{
    double spring[NODES] = {0}, pivot[NODES], du = 0;

    for (int e = 0; e < ELEMENTS; e++)
        spring[e] = bar->point[e].tangent * AREA / LENGTH;
    for (int n = 1; n < NODES; n++)
        pivot[n] = spring[n - 1] + spring[n];

    for (int n = 2; n < NODES; n++) {
        const double factor = spring[n - 1] / pivot[n - 1];
        pivot[n] -= factor * spring[n - 1];
        residual[n] += factor * residual[n - 1];
    }
    for (int n = NODES - 1; n > 0; n--) {
        du = (residual[n] + spring[n] * du) / pivot[n];
        bar->displacement[n] += du;
    }
    bar->solves++;
}

/* One increment by Newton's method. On failure `bar` keeps its state. */
static bool try_increment(const Solver *solver, Bar *bar, Load load)
{
    /* Parallel projection's memory between calls: zero at each increment's start. */
    double iterate[ELEMENTS][SMA_NITERATE] = {{0}};
    double residual[NODES];
    Bar trial = *bar;

    /* The first guess is free thermal expansion. */
    trial.load = load;
    for (int n = 0; n < NODES; n++)
        trial.displacement[n] += EXPANSION * (load.temperature - bar->load.temperature) * n * LENGTH;

    for (int i = 0; i < MAX_SOLVES; i++) {
        const int status = evaluate(solver, bar, &trial, iterate);
        if (status < 0)
            break;

        /* Balanced forces are not enough: every point must have converged too. */
        if (assemble_residual(&trial, residual) <= FORCE_TOLERANCE && status == SMA_OK) {
            *bar = trial;
            return true;
        }
        solve(&trial, residual);
    }
    bar->solves = trial.solves;
    return false;
}

static Load between(Load a, Load b, double t)
{
    return (Load){a.temperature + t * (b.temperature - a.temperature), a.force + t * (b.force - a.force)};
}

/* Takes the bar to `load`, in two halves if one increment will not do. */
static bool advance(const Solver *solver, Bar *bar, Load load, int cutbacks_left)
{
    if (try_increment(solver, bar, load))
        return true;
    return cutbacks_left > 0
        && advance(solver, bar, between(bar->load, load, 0.5), cutbacks_left - 1)
        && advance(solver, bar, load, cutbacks_left - 1);
}

/* Runs `increments` out and as many back, and prints the first element. */
static bool run(const Solver *solver, Cycle cycle, int increments)
{
    Bar bar = {.load = {T0, 0}};
    const Point *point = &bar.point[0];

    puts("increment,temperature,stress,strain,martensite_fraction,transformation_strain,tip_displacement,solves");
    for (int i = 0; i <= 2 * increments; i++) {
        const Load load = between(cycle.turn, cycle.start, abs(i - increments) / (double)increments);

        if (!advance(solver, &bar, load, MAX_CUTBACKS)) {
            fprintf(stderr, "bar: increment %d (%g K, %g N) did not converge\n", i, load.temperature, load.force);
            return false;
        }
        printf("%d,%.15g,%.15g,%.15g,%.15g,%.15g,%.15g,%d\n", i, load.temperature, point->stress,
               point->strain, point->statev[0], point->statev[1], bar.displacement[NODES - 1], bar.solves);
    }
    return true;
}

/* ---- The command line --------------------------------------------------- */

static void refuse(const char *argument)
{
    fprintf(stderr,
            "bar: cannot use '%s'\n"
            "usage: bar [CYCLE [ALGORITHM [HARDENING [INCREMENTS]]]]\n"
            "  CYCLE       superelastic (default), thermal, actuation or detwinning\n"
            "  ALGORITHM   return-mapping (default) or parallel-projection\n"
            "  HARDENING   quadratic (default), cosine, exponential or smooth\n"
            "  INCREMENTS  each way, 1 to 1000000 (default 100)\n",
            argument);
    exit(2);
}

static int choose(const char *argument, const char *const names[])
{
    int i = 0;

    while (names[i] && strcmp(argument, names[i]) != 0)
        i++;
    if (!names[i])
        refuse(argument);
    return i;
}

static int count(const char *argument)
{
    char *rest;
    const long value = strtol(argument, &rest, 10);

    if (*rest || value < 1 || value > 1000000)
        refuse(argument);
    return (int)value;
}

int main(int argc, char **argv)
{
    const int cycle = argc > 1 ? choose(argv[1], CYCLE_NAMES) : 0;
    const int algorithm = argc > 2 ? choose(argv[2], ALGORITHM_NAMES) : 0;
    const int hardening = argc > 3 ? choose(argv[3], HARDENING_NAMES) : 0;
    const int increments = argc > 4 ? count(argv[4]) : 100;
    if (argc > 5)
        refuse(argv[5]);

    SmaMaterial *material = new_niti50(hardening, CYCLES[cycle].detwins);
    if (!material)
        return EXIT_FAILURE;

    const Solver solver = {material, (Algorithm)algorithm};
    const bool converged = run(&solver, CYCLES[cycle], increments);

    sma_material_free(material);
    return converged ? EXIT_SUCCESS : EXIT_FAILURE;
}
