"""Who is calling, the results, the work due, and a station's flux files."""

from typing import Any

from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy
from ninja import File, Form, Query, Router, Status, UploadedFile

from monitoring.api import auth, schemas, serializers
from monitoring.api.auth import Request
from monitoring.api.operations import FAULTS, about
from monitoring.core.files import send_file
from monitoring.core.models import Result
from monitoring.field import due
from monitoring.flux.models import Station
from monitoring.flux.uploads import add_file

router = Router()


@router.get(
    "/me",
    auth=auth.ANY,
    response={200: schemas.Me, **FAULTS},
    tags=["programme"],
    **about(gettext_lazy("The token's programme, owner, role and scope")),
)
def me(request: Request) -> Any:
    access = request.auth
    return {
        "programme_id": access.programme.pk,
        "programme": access.programme.name,
        "user": access.user.username,
        "role": access.role,
        "scope": request.token.scope,
    }


@router.get(
    "/due",
    auth=auth.READ_WORK,
    response={200: schemas.TaskPage, **FAULTS},
    tags=["programme"],
    **about(gettext_lazy("The work due, most pressing first")),
)
def list_due(request: Request, query: Query[schemas.TaskQuery]) -> Any:
    tasks, end = due.tasks(request.auth), query.after + query.limit
    items = [task._asdict() | {"task": task.kind, "title": task.title} for task in tasks[query.after : end]]
    return {
        "count": len(tasks),
        "next": serializers.next_page(request, end) if end < len(tasks) else None,
        "items": items,
    }


def _result_json(result: Result) -> dict[str, Any]:
    own = {name: getattr(result, name) for name in schemas.Result.model_fields if name != "url"}
    return own | {"url": result.get_absolute_url()}


@router.get(
    "/results",
    auth=auth.READ,
    response={200: schemas.ResultPage, **FAULTS},
    tags=["results"],
    **about(
        gettext_lazy("List results"), gettext_lazy("Unless asked otherwise, only those that are still valid.")
    ),
)
def list_results(request: Request, query: Query[schemas.ResultQuery]) -> Any:
    results = Result.objects.visible_to(request.auth).brief()
    wanted = {name: value for name in ("kind", "subject") if (value := getattr(query, name))}
    page, items = serializers.page_of(
        request, (results if query.outdated else results.valid()).filter(**wanted), query
    )
    return page | {"items": [_result_json(result) for result in items]}


@router.get(
    "/results/{int:id}",
    auth=auth.READ,
    response={200: schemas.ResultDetail, **FAULTS},
    tags=["results"],
    **about(gettext_lazy("One result, with its figures, inputs and sources")),
)
def get_result(request: Request, id: int) -> Any:
    result = get_object_or_404(Result.objects.visible_to(request.auth), pk=id)
    return _result_json(result) | {
        "data": result.data,
        "inputs": result.inputs,
        "sources": list(result.sources.values("ref", "version", "label")),
        "files": [
            serializers.file_json(item.file, item.purpose, reverse("api-v1:result_file", args=[id, item.pk]))
            for item in result.files.select_related("file")
        ],
    }


@router.get(
    "/results/{int:id}/files/{int:file}",
    auth=auth.READ,
    response={200: None, **FAULTS},
    tags=["results"],
    **about(gettext_lazy("Download a file that a result read or wrote")),
)
def result_file(request: Request, id: int, file: int) -> HttpResponseBase:
    result = get_object_or_404(Result.objects.visible_to(request.auth).brief(), pk=id)
    return send_file(get_object_or_404(result.files, pk=file).file)


@router.post(
    "/stations/{int:id}/files",
    auth=auth.UPLOAD,
    response={202: schemas.FluxFile, 409: schemas.Error, **FAULTS},
    tags=["flux"],
    **about(
        gettext_lazy("Push a flux file from a station"),
        gettext_lazy(
            "It is read in the background. The same bytes sent again add nothing, and tell its status."
        ),
    ),
)
def push_flux_file(
    request: Request, id: int, file: File[UploadedFile], options: Form[schemas.FluxOptions]
) -> Any:
    station = get_object_or_404(Station.objects.visible_to(request.auth), pk=id)
    kept = add_file(station, request.auth.user, str(file.name), file, options.unit)
    answer = {"id": kept.pk, "name": kept.file, "sha256": kept.original.sha256, "status": kept.status}
    return Status(202, answer | {"url": kept.get_absolute_url()})
