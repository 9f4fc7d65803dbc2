/* Final sizes by SUNDIALS CVODE. model.py gives the order of a state and of a
 * case, and protocol.py the requests and replies. */

#include <cvode/cvode.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>
#include <time.h>

enum { S, A, I, R, SV, IV, PER_ORCHARD, EQUATIONS = 2 * PER_ORCHARD };
enum { MAX_STEPS = 100000 };

static const double TREES = 2000, SIGMA = 0.2, MU_TREE = 0.0033;
static const double RECRUITMENT = 25000, MU_PSYLLID = 0.266;
static const double RESIDENCE[2][2] = {{0.65, 0.35}, {0, 1}};

typedef struct {
  double beta_tree, roguing, beta_psyllid, mu_psyllid;
} Rates;

typedef struct {
  char method[32]; /* BDF, Adams or Adams/fixed-point */
  int jacobian, reuse;
  double rtol, atol, months, below;
} Settings;

typedef struct {
  void *cvode;
  SUNMatrix matrix;
  SUNLinearSolver linear;
  SUNNonlinearSolver nonlinear;
} Solver;

typedef double Orchard[PER_ORCHARD];

static Orchard *orchards(N_Vector v) { return (Orchard *)NV_DATA_S(v); }

/* The rates at which a tree and a psyllid of orchard o become infected. */
static inline void forces(Orchard *y, const Rates *p, int o, double *tree, double *psyllid) {
  *tree = *psyllid = 0;
  for (int other = 0; other < 2; other++) {
    *tree += p[o].beta_tree * (RESIDENCE[other][o] / TREES) * y[other][IV];
    *psyllid += p[other].beta_psyllid * (RESIDENCE[o][other] / TREES) * (y[other][A] + y[other][I]);
  }
}

static int derivatives(sunrealtype t, N_Vector state, N_Vector change, void *data) {
  (void)t;
  const Rates *p = data;
  Orchard *y = orchards(state), *dy = orchards(change);
  for (int o = 0; o < 2; o++) {
    double tree, psyllid;
    forces(y, p, o, &tree, &psyllid);
    dy[o][S] = -tree * y[o][S];
    dy[o][A] = tree * y[o][S] - (SIGMA + MU_TREE) * y[o][A];
    dy[o][I] = SIGMA * y[o][A] - p[o].roguing * y[o][I];
    dy[o][R] = MU_TREE * y[o][A] + p[o].roguing * y[o][I];
    dy[o][SV] = RECRUITMENT - (psyllid + p[o].mu_psyllid) * y[o][SV];
    dy[o][IV] = psyllid * y[o][SV] - p[o].mu_psyllid * y[o][IV];
  }
  return 0;
}

static int jacobian(sunrealtype t, N_Vector state, N_Vector change, SUNMatrix matrix, void *data,
                    N_Vector work1, N_Vector work2, N_Vector work3) {
  (void)t, (void)change, (void)work1, (void)work2, (void)work3;
  const Rates *p = data;
  Orchard *y = orchards(state);
#define J(row, orchard, column) SM_ELEMENT_D(matrix, o * PER_ORCHARD + (row), (orchard) * PER_ORCHARD + (column))
  for (int o = 0; o < 2; o++) {
    double tree, psyllid;
    forces(y, p, o, &tree, &psyllid);
    J(S, o, S) = -tree;
    J(A, o, S) = tree;
    J(A, o, A) = -(SIGMA + MU_TREE);
    J(I, o, A) = SIGMA;
    J(I, o, I) = -p[o].roguing;
    J(R, o, A) = MU_TREE;
    J(R, o, I) = p[o].roguing;
    J(SV, o, SV) = -psyllid - p[o].mu_psyllid;
    J(IV, o, SV) = psyllid;
    J(IV, o, IV) = -p[o].mu_psyllid;
    for (int other = 0; other < 2; other++) {
      double per_psyllid = p[o].beta_tree * (RESIDENCE[other][o] / TREES) * y[o][S];
      double per_tree = p[other].beta_psyllid * (RESIDENCE[o][other] / TREES) * y[o][SV];
      J(S, other, IV) = -per_psyllid;
      J(A, other, IV) = per_psyllid;
      J(SV, other, A) = J(SV, other, I) = -per_tree;
      J(IV, other, A) = J(IV, other, I) = per_tree;
    }
  }
#undef J
  return 0;
}

static void require(int ok, const char *what) {
  if (!ok) {
    fprintf(stderr, "cvode: could not %s\n", what);
    exit(1);
  }
}

static Solver create(const Settings *s, N_Vector y, SUNContext context) {
  Solver solver = {.cvode = CVodeCreate(strcmp(s->method, "BDF") ? CV_ADAMS : CV_BDF, context)};
  int failed = CVodeInit(solver.cvode, derivatives, 0, y);
  failed |= CVodeSStolerances(solver.cvode, s->rtol, s->atol);
  if (strstr(s->method, "fixed-point")) {
    solver.nonlinear = SUNNonlinSol_FixedPoint(y, 0, context);
    failed |= CVodeSetNonlinearSolver(solver.cvode, solver.nonlinear);
  } else {
    solver.matrix = SUNDenseMatrix(EQUATIONS, EQUATIONS, context);
    solver.linear = SUNLinSol_Dense(y, solver.matrix, context);
    failed |= CVodeSetLinearSolver(solver.cvode, solver.linear, solver.matrix);
    failed |= CVodeSetJacFn(solver.cvode, s->jacobian ? jacobian : NULL);
  }
  require(!failed, "set up the solver");
  return solver;
}

static void destroy(Solver *solver) {
  CVodeFree(&solver->cvode);
  SUNNonlinSolFree(solver->nonlinear);
  SUNLinSolFree(solver->linear);
  SUNMatDestroy(solver->matrix);
}

/* Looking after each step is cheaper than CVODE's root finding. */
static int integrate(void *cvode, const Settings *s, N_Vector state) {
  Orchard *y = orchards(state);
  sunrealtype t = 0;
  for (int step = 0; step < MAX_STEPS; step++) {
    if (CVode(cvode, s->months, state, &t, CV_ONE_STEP) < 0) return 0;
    if (t >= s->months || y[0][A] + y[0][I] + y[1][A] + y[1][I] < s->below) return 1;
  }
  return 0;
}

static void solve(const Settings *s, int count, Rates (*cases)[2], double (*lost)[2], SUNContext context) {
  const double psyllids = RECRUITMENT / MU_PSYLLID;
  const Orchard start[2] = {{TREES, 1, 0, 0, psyllids, 0}, {TREES, 0, 0, 0, psyllids, 0}};
  N_Vector state = N_VNew_Serial(EQUATIONS, context);
  Orchard *y = orchards(state);
  Solver solver = {0};
  for (int c = 0; c < count; c++) {
    memcpy(y, start, sizeof start);
    if (s->reuse && c > 0) {
      require(!CVodeReInit(solver.cvode, 0, state), "restart the solver");
    } else {
      destroy(&solver);
      solver = create(s, state, context);
    }
    CVodeSetUserData(solver.cvode, cases[c]);
    int ok = integrate(solver.cvode, s, state);
    for (int o = 0; o < 2; o++) lost[c][o] = ok ? TREES + start[o][A] - y[o][S] : NAN;
  }
  destroy(&solver);
  N_VDestroy(state);
}

int main(void) {
  SUNContext context;
  require(!SUNContext_Create(0, &context), "start SUNDIALS");
  printf("reply CVODE %s\n", SUNDIALS_VERSION);
  fflush(stdout);

  Settings s;
  int count;
  while (scanf("%31s %d %d %lf %lf %lf %lf %d", s.method, &s.jacobian, &s.reuse, &s.rtol, &s.atol, &s.months,
               &s.below, &count) == 8) {
    Rates(*cases)[2] = calloc(count, sizeof *cases);
    double(*lost)[2] = calloc(count, sizeof *lost);
    require(cases && lost, "hold the cases");
    for (int i = 0; i < 2 * count; i++) {
      Rates *p = &cases[i / 2][i % 2];
      require(scanf("%lf %lf %lf %lf", &p->beta_tree, &p->roguing, &p->beta_psyllid, &p->mu_psyllid) == 4,
              "read a case");
    }
    clock_t begin = clock();
    solve(&s, count, cases, lost, context);
    printf("\nreply %.17g", (double)(clock() - begin) / CLOCKS_PER_SEC);
    for (int c = 0; c < count; c++) printf(" %.17g %.17g", lost[c][0], lost[c][1]);
    printf("\n");
    fflush(stdout);
    free(cases);
    free(lost);
  }
  SUNContext_Free(&context);
  return 0;
}
