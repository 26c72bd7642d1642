namespace EnSweep.Filters;

/// <summary>
/// The local domains: the points that each analysis sees. Eight are padded to one size, so that their analyses fit side
/// by side in a batch. The spare lanes of the last group wrap round to the first sites.
/// </summary>
internal interface IDomains
{
    /// <summary>The number of places in a domain. Those that an analysis does not need have a taper of zero.</summary>
    int DomainSize { get; }

    /// <summary>The place of an analysis's own site within its domain, where the points are the variables.</summary>
    int OwnPlace { get; }

    /// <summary>The site that an analysis owns at t₂: where the flow takes its site at t₁.</summary>
    int Target(int site);

    /// <summary>The places that eight successive sites need in this cycle; 0 if they see nothing.</summary>
    int SizeOfGroup(int firstSite) => DomainSize;

    /// <summary>Follows observations that have changed.</summary>
    void Update()
    {
    }

    void GetTapers(int firstSite, Batch into);

    IDomainValues NewValues(Workspace workspace, int valuesPerPoint);
}

/// <summary>Values at every point, to be read domain by domain.</summary>
internal interface IDomainValues
{
    /// <summary>Takes a matrix with a row for each point, or a vector. It must not change while it is read.</summary>
    void Set(Matrix byPoint);

    /// <summary>Copies the values in the domains of eight successive sites, one to each lane.</summary>
    void Gather(int firstSite, Batch into);
}
