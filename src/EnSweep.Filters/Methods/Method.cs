namespace EnSweep.Filters;

/// <summary>The built-in methods. The first six are those of Sakov, Haussaire and Bocquet (2018).</summary>
public enum Method
{
    /// <summary>The ensemble transform Kalman filter, with model error drawn at random.</summary>
    EnkfRand,

    /// <summary>The ensemble transform Kalman filter, with model error projected on the ensemble.</summary>
    EnkfDet,

    /// <summary>The iterative filter for a perfect model, with model error drawn at random afterwards.</summary>
    IenkfRand,

    /// <summary>The iterative filter for a perfect model, with model error projected on the ensemble after.</summary>
    IenkfDet,

    /// <summary>The iterative filter that minimises over the model error too: Algorithm 1.</summary>
    IenkfQ,

    /// <summary>IEnKF-Q with an analysis for each site of a ring: Algorithm 2.</summary>
    LocalIenkfQ,

    /// <summary>The ensemble transform Kalman filter.</summary>
    Etkf,

    /// <summary>Sakov and Oke's deterministic EnKF.</summary>
    Denkf,

    /// <summary>The stochastic EnKF, with perturbed observations.</summary>
    EnkfPo,

    /// <summary>The serial square-root filter.</summary>
    Ensrf,

    /// <summary>The serial square-root filter with a tapered gain.</summary>
    LocalEnsrf,

    /// <summary>The local ETKF.</summary>
    Letkf,

    /// <summary>The ETKF with a lagged smoother.</summary>
    Enks,

    /// <summary>The iterative smoother for a perfect model.</summary>
    Ienks,

    /// <summary>IEnKF-Q over several observation times at once.</summary>
    IenksQ,

    /// <summary>The bootstrap particle filter.</summary>
    Pf,

    /// <summary>The particle filter with the optimal proposal.</summary>
    PfOptimal,

    /// <summary>The extended Kalman filter.</summary>
    Ekf,

    /// <summary>3D-Var, with a multiple of the climatological covariance.</summary>
    Var3D,

    /// <summary>Optimal interpolation between the climatology and the observations.</summary>
    Oi,

    /// <summary>The climatological mean, whatever is observed.</summary>
    Climatology,
}
