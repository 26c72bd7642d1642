namespace EnSweep.Input;

/// <summary>An error that the user can correct. Its message names the place, the cause and the cure.</summary>
internal sealed class BadInputException(string message) : Exception(message);
