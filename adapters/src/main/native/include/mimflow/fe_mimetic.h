// mimflow::FE_Mimetic<dim>(N) and mimflow::FE_MimeticPressure<dim>(N), for deal.II 9.4 to 9.8.
//
//     FESystem<dim> fe(mimflow::FE_Mimetic<dim>(N), 1, mimflow::FE_MimeticPressure<dim>(N), 1);
//
// Every file that calls VectorTools::interpolate or project_boundary_values_div_conforming on these
// elements must include this one. Failures in Java are thrown as mimflow::Error.
#pragma once

#include <mimflow/internal/elements.h>
#include <mimflow/internal/vector_tools.h>
