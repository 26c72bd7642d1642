namespace EnSweep.Filters;

/// <summary>
/// What each local analysis sees, as windows of one length, so that eight analyses fit side by side in a batch. The
/// lanes of a last, short group go on from the first site.
/// </summary>
internal interface IDomains
{
    /// <summary>The places in a window. Those that an analysis does not need have a taper of zero.</summary>
    int Window { get; }

    /// <summary>The place of an analysis's own site, in a window over the variables.</summary>
    int Centre { get; }

    /// <summary>The site that an analysis owns at t₂: where the flow takes its site at t₁.</summary>
    int Target(int site);

    void GetTapers(int firstSite, Batch into);

    IWindows Windows(Workspace workspace, int valuesPerPoint);
}

/// <summary>Values at every point, to be read window by window.</summary>
internal interface IWindows
{
    /// <summary>Takes a matrix with a row for each point, or a vector. It must not change while it is read.</summary>
    void Set(Matrix byPoint);

    /// <summary>The windows of the analyses from a given one on.</summary>
    void Gather(int firstSite, Batch into);
}
