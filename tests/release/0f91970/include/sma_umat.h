/* The standard UMAT of the SMA material, for a UMAT of your own to call.
 * sma_umat computes the stress from total strain. sma_umat_incremental starts
 * from the incoming stress, and takes KSTEP for Abaqus's JSTEP(4).
 *
 * The library also exports sma_umat as umat_, umat and UMAT, unless it was built
 * without its standard names. Those are left undeclared here, so as not to
 * clash with your own declarations. CMNAME's hidden length is never read.
 */
#ifndef SMA_UMAT_H
#define SMA_UMAT_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

void sma_umat(double *stress, double *statev, double *ddsdde,
              double *sse, double *spd, double *scd,
              double *rpl, double *ddsddt, double *drplde, double *drpldt,
              const double *stran, const double *dstran, const double *time, const double *dtime,
              const double *temp, const double *dtemp, const double *predef, const double *dpred,
              const char *cmname, const int32_t *ndi, const int32_t *nshr, const int32_t *ntens,
              const int32_t *nstatv, const double *props, const int32_t *nprops,
              const double *coords, const double *drot, double *pnewdt, const double *celent,
              const double *dfgrd0, const double *dfgrd1, const int32_t *noel, const int32_t *npt,
              const int32_t *layer, const int32_t *kspt, const int32_t *kstep, const int32_t *kinc);

void sma_umat_incremental(
              double *stress, double *statev, double *ddsdde,
              double *sse, double *spd, double *scd,
              double *rpl, double *ddsddt, double *drplde, double *drpldt,
              const double *stran, const double *dstran, const double *time, const double *dtime,
              const double *temp, const double *dtemp, const double *predef, const double *dpred,
              const char *cmname, const int32_t *ndi, const int32_t *nshr, const int32_t *ntens,
              const int32_t *nstatv, const double *props, const int32_t *nprops,
              const double *coords, const double *drot, double *pnewdt, const double *celent,
              const double *dfgrd0, const double *dfgrd1, const int32_t *noel, const int32_t *npt,
              const int32_t *layer, const int32_t *kspt, const int32_t *kstep, const int32_t *kinc);

#ifdef __cplusplus
}
#endif

#endif
