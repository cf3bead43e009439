from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0003_list_indexes"),
        ("sites", "0001_initial"),
        ("surveys", "0005_exclusion"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="profile",
            name="surveys_pro_program_97c24b_idx",
        ),
        migrations.RemoveIndex(
            model_name="quadrat",
            name="surveys_qua_program_969c6a_idx",
        ),
        migrations.AlterField(
            model_name="historicallayer",
            name="sample_code",
            field=models.CharField(blank=True, max_length=140),
        ),
        migrations.AddIndex(
            model_name="profile",
            index=models.Index(
                condition=models.Q(("excluded", "")),
                fields=["programme", "site", "year"],
                name="counted_profiles",
            ),
        ),
        migrations.AddIndex(
            model_name="quadrat",
            index=models.Index(
                condition=models.Q(("excluded", "")),
                fields=["programme", "site", "year"],
                name="counted_quadrats",
            ),
        ),
    ]
