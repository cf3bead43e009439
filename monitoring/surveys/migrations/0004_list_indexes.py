from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0003_list_indexes"),
        ("sites", "0001_initial"),
        ("surveys", "0003_fill_spans"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddIndex(
            model_name="profile",
            index=models.Index(fields=["programme", "site", "year"], name="surveys_pro_program_97c24b_idx"),
        ),
        migrations.AddIndex(
            model_name="profile",
            index=models.Index(
                fields=["programme", "-updated_at", "id"], name="surveys_pro_program_8e92ac_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="quadrat",
            index=models.Index(fields=["programme", "site", "year"], name="surveys_qua_program_969c6a_idx"),
        ),
        migrations.AddIndex(
            model_name="quadrat",
            index=models.Index(
                fields=["programme", "-updated_at", "id"], name="surveys_qua_program_6d97a6_idx"
            ),
        ),
    ]
