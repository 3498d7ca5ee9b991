using static Shockline.Formula;

namespace Shockline;

/// <summary>Cell averages, changed by the fluxes through their faces (LeVeque 2002). Face i is the west face of cell i.</summary>
internal class FiniteVolumeScheme : SpatialScheme
{
    private readonly Reconstruction _reconstruction;
    private readonly NumericalFlux _flux;
    private readonly RiverBed? _bed;
    private readonly Column?[] _steadySources;

    public FiniteVolumeScheme(Problem problem, Grid grid, Reconstruction reconstruction, NumericalFlux flux)
        : base(problem, grid)
    {
        (_reconstruction, _flux) = (reconstruction, flux);
        _bed = Equation is ShallowWater { Bed: not null } water ? new RiverBed(water, grid, problem.InitialState[0]) : null;
        _steadySources =
        [
            .. Equation.Sources.Select((source, v) => source.Uses(X) && !source.Uses([T, .. Equation.Symbols]) ? Averaged(v) : null),
        ];
    }

    public override void Initialise(Field state, Vec initial)
    {
        var profile = new Profile(Equation.ToConserved(initial), Grid.Domain);
        profile.Average(state);
        Survey.RequireFinite(profile, v => $"initial.{Equation.Variables[v]}");
    }

    public override Vec Settle(Vec u) => Equation.Settle(u);

    public override Func<int, Change> Rate(Site site, Stencil u, RateRequest request)
    {
        Stencil conserved = _bed?.WithSurface(site, u) ?? u;
        var start = new Cells(
            this,
            site,
            conserved,
            Equation.Transforms ? site.Keep(i => Equation.ToPrimitive(conserved(i))) : conserved,
            request.Time
        );
        var (cells, shape) = Evolve(start, request);
        bool convects = request.Terms.HasFlag(Terms.Convection) && !Equation.Fluxes.IsZero;
        Stencil flux = site.Keep(face =>
        {
            Vec carried = convects ? Carried(cells, shape, face) : Vec.Zeros(Equation.Count);
            if (request.IsGuarded && convects)
                carried = Guarded(start, face, carried, request.Step);
            return Total(cells, face, carried, request.Terms);
        });

        return i =>
        {
            Vec west = flux(i),
                east = flux(i + 1),
                transport = Vec.Of(Equation.Count, v => 1 / Width * (west[v] - east[v]));
            Vec source = Only(Terms.Stiff, request.Terms, () => Source(cells, i));
            if (convects && _bed is not null)
                source = source.With(1, source[1] + 1 / Width * _bed.Force(shape(i), west, east));
            if (Equation is ShallowWater { HasFriction: true } water && request.Terms.HasFlag(Terms.Stiff))
            {
                Formula loss = Mean(cells, i, _reconstruction.IsHighOrder, (w, _) => Friction.Loss(water, w));
                source = source.With(1, source[1] + Friction.Rate(water, u(i), transport + source, loss, request));
            }

            Vec inflow = Vec.Of(Equation.Count, v =>
                (cells.EndOfFace(i) is null ? 0 : west[v]) - (cells.EndOfFace(i + 1) is null ? 0 : east[v])
            );
            return new Change(transport + source, Width * source, inflow);
        };
    }

    /// <summary>Whether a scalar state is carried out through an end, so that nothing beyond it matters.</summary>
    public Formula Leaves(Cells cells, End end, Vec w) =>
        Equation is ScalarLaw law ? end.Inward * law.Speed(w[0], new Place(end.X, cells.Time)) < 0 : 0;

    /// <summary>The cells and their shapes at the time when fluxes are taken.</summary>
    protected virtual (Cells Cells, Func<int, CellShape> Shape) Evolve(Cells start, RateRequest request) =>
        (
            start,
            request.Terms.HasFlag(Terms.Convection)
                ? Keep(start.Site, _reconstruction.Shapes(start), start.Primitive)
                : _reconstruction.Shapes(start)
        );

    protected Func<int, CellShape> Keep(Site site, Func<int, CellShape> shapes, Stencil? mean = null)
    {
        shapes = Site.Remember(shapes);
        var faces = Site.Remember(i =>
            site.IsEdge ? (shapes(i).West, shapes(i).East) : Equation.Annotated(shapes(i).West, shapes(i).East)
        );
        Stencil west = site.Keep(i => faces(i).West),
            east = site.Keep(i => faces(i).East);
        mean ??= site.Keep(i => shapes(i).Mean);
        return i => new CellShape(west(i), east(i), mean(i));
    }

    /// <summary>A face's convective flux plus its diffusive one, or what an end gives instead. Entries past the variables pass through.</summary>
    protected Vec Total(Cells cells, int face, Vec carried, Terms terms)
    {
        Vec diffused = Equation.Diffusions.IsZero
            ? Vec.Zeros(Equation.Count)
            : Only(Terms.Stiff, terms, () => _reconstruction.DiffusiveFlux(cells, face));
        if (cells.EndOfFace(face) is not { } end)
            return Vec.Of(carried.Count, v => v < Equation.Count ? carried[v] + diffused[v] : carried[v]);
        Vec trace = end.Impose(_reconstruction.Trace(cells, end), cells.Time),
            given = end.ValuesAt(trace, cells.Time);
        Vec sloped = Only(Terms.Stiff, terms, () => Equation.Diffusion(trace, new Place(end.X, cells.Time)).Times(given));
        return Vec.Of(carried.Count, v => end[v] switch
            {
                ConditionKind.Flux => ShareOfGivenFlux(v, given[v], terms),
                ConditionKind.Neumann => carried[v] - sloped[v],
                ConditionKind.Dirichlet => carried[v] + diffused[v],
                _ => carried[v],
            });
    }

    protected Vec Source(Cells cells, int i) => Vec.Of(Equation.Count, v =>
        {
            if (_steadySources[v] is { } averages)
                return cells.Site.Read(averages, i);
            Formula source = Equation.Sources[v];
            bool varies = source.Uses(X) || (_reconstruction.IsHighOrder && source.Uses(Equation.Symbols));
            return source.IsConstant ? source : Mean(cells, i, varies, (w, at) => Equation.Source(w, at)[v]);
        });

    private Formula Mean(Cells cells, int i, bool varies, Func<Vec, Place, Formula> term) =>
        !varies
            ? term(cells.Primitive(i), cells.At(i))
            : Quadrature
                .Three.Nodes.Select(
                    (node, k) =>
                        Quadrature.Three.Weights[k] * term(_reconstruction.Within(cells, i, node - 0.5), cells.At(i, node - 0.5))
                )
                .Aggregate((a, b) => a + b);

    private Vec Carried(Cells cells, Func<int, CellShape> shape, int face, NumericalFlux? flux = null)
    {
        End? end = cells.EndOfFace(face);
        Vec left = end is { IsLeft: true } ? Beyond(cells, end, shape(face)) : shape(face - 1).East;
        Vec right = end is { IsLeft: false } ? Beyond(cells, end, shape(face - 1)) : shape(face).West;
        Vec Between(Vec l, Vec r) => Equation.FaceFlux(flux ?? _flux, l, r, cells.At(face, -0.5));
        return _bed?.FaceFlux(left, right, Between) ?? Between(left, right);
    }

    // The state outside an end face.
    private Vec Beyond(Cells cells, End end, CellShape last)
    {
        Vec inner = last.Facing(-end.Inward);
        if (end.Mirror is { } signs)
            return inner.Times(signs);
        Vec given = end.ValuesAt(_reconstruction.Trace(cells, end), cells.Time),
            opposite = last.Facing(end.Inward);
        Vec outer = Vec.Of(inner.Count, v => end[v] switch
            {
                ConditionKind.Dirichlet => given[v],
                ConditionKind.Neumann when !_reconstruction.IsHighOrder => opposite[v] - end.Inward * Width * given[v],
                _ => inner[v],
            });

        // While a shock runs out against the inflow of an open end, Newton's method would cycle if that inflow followed its cell.
        Formula isOverrun = Leaves(cells, end, 0.5 * (inner + cells.Primitive(end.Row(1, Grid.Count)))) & !Leaves(cells, end, inner);
        outer = Vec.If(isOverrun, outer.Map(Frozen), outer);
        return _bed is null ? outer : outer.With(2, inner[2] + (outer[0] - inner[0]));
    }

    // A cell's update is the mean of two half-updates, one for each face. Where the accurate flux would spoil either,
    // the first-order Rusanov flux takes over, which spoils neither up to Courant number ½ (Hu, Adams and Shu 2013).
    private Vec Guarded(Cells start, int face, Vec accurate, Formula step)
    {
        Formula Survives(int i, int direction)
        {
            if (start.Site.IsOutside(i))
                return 1;
            Vec own = Equation.Flux(start.Primitive(i), start.At(i)),
                q = start.Conserved(i);
            Vec taken = Vec.Of(Equation.Count, v => 2 * direction / Width * step * (accurate[v] - own[v]));

            // With a margin, so that a state cannot creep to the very edge of the physical ones.
            return Equation.Admits(Equation.ToPrimitive(Vec.Of(Equation.Count, v => q[v] - 1.05 * taken[v])));
        }

        Vec cautious = Carried(
            start,
            i => new CellShape(start.Primitive(i), start.Primitive(i), start.Primitive(i)),
            face,
            NumericalFlux.Rusanov
        );
        return Vec.If(Survives(face - 1, 1) & Survives(face, -1), accurate, cautious);
    }

    private Column Averaged(int variable)
    {
        var averages = new Field(1, Grid.Count);
        var profile = new Profile([Equation.Sources[variable]], Grid.Domain);
        profile.Average(averages);
        Survey.RequireFinite(profile, _ => $"equation.source.{Equation.Variables[variable]}");
        return averages.Columns[0];
    }
}
