//! What each hardening law provides.

/// What a law gives at one ξ. Each g rises, with g_f ≥ 0 and g_r ≤ 1.
pub(super) struct Shape<R> {
    pub g: R,
    /// g′
    pub slope: R,
    /// ξ (1 − ξ) g″
    pub scaled_second_derivative: R,
    /// ∫ g dξ, with any constant.
    pub integral: R,
}
